//! The symbol table of a large group: a heap of its names, and a B-tree (version 1) over them.
//! Without one, the HDF5 library scans all of a group's links to find each name.

use super::encode::{NO_ADDRESS, put};

/// The entries of a leaf and the children of a node, which the superblock fixes.
const LEAF_ENTRIES: usize = 8;
const FAN_OUT: usize = 32;
pub(super) const ENTRY_BYTES: usize = 40;
pub(super) const LEAF_BYTES: usize = 8 + LEAF_ENTRIES * ENTRY_BYTES;
pub(super) const NODE_BYTES: usize = 24 + FAN_OUT * 16 + 8;
const NO_FREE_BLOCK: u64 = 1;

/// Appends the table to `bytes`, which start at the address `base`. There must be some links, in
/// the order of their names. Returns the addresses of the tree's root and of the heap.
pub(super) fn table(bytes: &mut Vec<u8>, base: u64, links: &[(&str, u64)]) -> [u64; 2] {
    // The empty name comes first, as the key that is below all others.
    let mut names = vec![0; 8];
    let mut entries = Vec::with_capacity(links.len());
    for (name, address) in links {
        entries.push((names.len() as u64, *address));
        names.extend(name.as_bytes());
        names.resize((names.len() + 1).next_multiple_of(8), 0);
    }
    let heap = base + bytes.len() as u64;
    bytes.extend(b"HEAP\0\0\0\0");
    put!(bytes, names.len() as u64, NO_FREE_BLOCK, heap + 32);
    bytes.extend(names);

    // The place in the heap of each child's last name, and the child's address.
    let mut children = Vec::new();
    for own in entries.chunks(LEAF_ENTRIES) {
        let start = bytes.len();
        bytes.extend(b"SNOD\x01\0");
        put!(bytes, own.len() as u16);
        own.iter().for_each(|(name, address)| put!(bytes, name, address, 0_u64, 0_u128));
        bytes.resize(start + LEAF_BYTES, 0);
        children.push((own[own.len() - 1].0, base + start as u64));
    }
    for level in 0_u8.. {
        let (first, count) = (base + bytes.len() as u64, children.len().div_ceil(FAN_OUT));
        let address = |node: usize| {
            if node < count { first + (node * NODE_BYTES) as u64 } else { NO_ADDRESS }
        };
        let mut nodes: Vec<(u64, u64)> = Vec::new();
        for (node, own) in children.chunks(FAN_OUT).enumerate() {
            let end = bytes.len() + NODE_BYTES;
            bytes.extend(b"TREE\0");
            put!(bytes, level, own.len() as u16, address(node.wrapping_sub(1)), address(node + 1));
            put!(bytes, nodes.last().map_or(0, |&(name, _)| name));
            own.iter().for_each(|(name, child)| put!(bytes, child, name));
            bytes.resize(end, 0);
            nodes.push((own[own.len() - 1].0, address(node)));
        }
        if count == 1 {
            return [first, heap];
        }
        children = nodes;
    }
    unreachable!("each level has fewer nodes than the one below")
}
