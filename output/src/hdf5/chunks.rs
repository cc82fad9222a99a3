//! The B-tree (version 1) by which HDF5 finds the chunks of a matrix. Each of our rows is a chunk.

use super::encode::{NO_ADDRESS, put};

/// The children of a node, which the superblock's version fixes.
const FAN_OUT: usize = 64;
const KEY_BYTES: usize = 32;
const NODE_BYTES: usize = 24 + FAN_OUT * (KEY_BYTES + 8) + KEY_BYTES;

/// Appends the tree to `bytes`, which start at the address `base`. Returns its root's address.
pub(super) fn tree(bytes: &mut Vec<u8>, base: u64, rows: &[u64], row_bytes: usize) -> u64 {
    let mut children = rows.to_vec();
    for level in 0_u8.. {
        let first_node = base + bytes.len() as u64;
        let nodes: Vec<u64> = (0..children.len().div_ceil(FAN_OUT))
            .map(|node| first_node + (node * NODE_BYTES) as u64)
            .collect();
        let address = |node: usize| nodes.get(node).copied().unwrap_or(NO_ADDRESS);
        let key = |bytes: &mut Vec<u8>, child: usize| {
            let first_row = (child * FAN_OUT.pow(level.into())).min(rows.len());
            put!(bytes, row_bytes as u32, 0_u32, first_row as u64, 0_u64, 0_u64);
        };
        for (node, own) in children.chunks(FAN_OUT).enumerate() {
            let end = bytes.len() + NODE_BYTES;
            bytes.extend(b"TREE\x01");
            put!(bytes, level, own.len() as u16, address(node.wrapping_sub(1)), address(node + 1));
            for (place, child) in own.iter().enumerate() {
                key(bytes, node * FAN_OUT + place);
                put!(bytes, child);
            }
            key(bytes, node * FAN_OUT + own.len());
            bytes.resize(end, 0);
        }
        if nodes.len() <= 1 {
            return address(0);
        }
        children = nodes;
    }
    unreachable!("each level has fewer nodes than the one below")
}
