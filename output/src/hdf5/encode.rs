//! The bytes of an HDF5 index, in forms that every release since 1.8 reads: superblock version 0,
//! object headers version 1, groups as link messages, and strings in a global heap.

use super::{Dataset, Element, Group, Storage, Value, chunks};
use std::collections::BTreeMap;
use std::io;

pub(super) const SUPERBLOCK_BYTES: usize = 96;
pub(super) const NO_ADDRESS: u64 = u64::MAX;
const SMALLEST_HEAP: usize = 4096;

/// A variable-length UTF-8 string, which h5py reads as `str`.
const STRING_TYPE: &[u8] = &[0x19, 1, 1, 0, 16, 0, 0, 0, 0x10, 0, 0, 0, 1, 0, 0, 0, 0, 0, 8, 0];
const COUNT_TYPE: &[u8] = &[0x10, 8, 0, 0, 8, 0, 0, 0, 0, 0, 64, 0];
const SCALAR_SPACE: &[u8] = &[1, 0, 0, 0, 0, 0, 0, 0];

#[derive(Clone, Copy)]
enum Message {
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    FillValue = 5,
    Link = 6,
    Layout = 8,
    GroupInfo = 10,
    Attribute = 12,
}

/// Appends little-endian numbers.
macro_rules! put {
    ($bytes:expr, $($number:expr),+) => {{ $($bytes.extend_from_slice(&$number.to_le_bytes());)+ }};
}
pub(super) use put;

pub(super) fn superblock(root: u64, end: u64) -> Vec<u8> {
    let mut bytes = b"\x89HDF\r\n\x1a\n".to_vec();
    // Versions, the widths of addresses and lengths, the group tree's fan-out, and no flags.
    bytes.extend([0, 0, 0, 0, 0, 8, 8, 0, 4, 0, 16, 0, 0, 0, 0, 0]);
    put!(bytes, 0_u64, NO_ADDRESS, end, NO_ADDRESS, 0_u64, root);
    bytes.resize(SUPERBLOCK_BYTES, 0);
    bytes
}

/// The index that is to lie at `address`, and the address of its root group.
pub(super) fn index(root: &Group, address: u64) -> io::Result<(Vec<u8>, u64)> {
    let mut encoder = Encoder { base: address, ..Default::default() };
    let root_address = encoder.group(root);
    encoder.heap();
    if encoder.overflowed {
        return Err(io::Error::other("too many wells, groups or regions, or too long a name"));
    }
    Ok((encoder.bytes, root_address))
}

#[derive(Default)]
struct Encoder<'a> {
    base: u64,
    bytes: Vec<u8>,
    /// The number of each string in the heap, from 1.
    strings: BTreeMap<&'a str, usize>,
    /// Where the heap's address belongs, once it is known.
    heap_references: Vec<usize>,
    /// Whether a count or a size has not fitted its field.
    overflowed: bool,
}

impl<'a> Encoder<'a> {
    fn group(&mut self, group: &'a Group) -> u64 {
        let mut links = Vec::with_capacity(group.groups.len() + group.datasets.len());
        links.extend(group.groups.iter().map(|(name, child)| (name, self.group(child))));
        links.extend(group.datasets.iter().map(|(name, child)| (name, self.dataset(child))));
        self.header(2 + links.len() + group.attributes.len(), |this| {
            this.message(Message::LinkInfo, |this| put!(this.bytes, 0_u16, NO_ADDRESS, NO_ADDRESS));
            this.message(Message::GroupInfo, |this| put!(this.bytes, 0_u16));
            for (name, address) in links {
                this.message(Message::Link, |this| {
                    // Version 1; a two-byte length and a character set follow; UTF-8.
                    this.bytes.extend([1, 0x11, 1]);
                    put!(this.bytes, name.len() as u16);
                    this.bytes.extend_from_slice(name.as_bytes());
                    put!(this.bytes, address);
                });
            }
            for (name, value) in &group.attributes {
                match value {
                    Value::Text(text) => this.text_attribute(name, text),
                    Value::Count(count) => {
                        this.attribute(name, COUNT_TYPE, |this| put!(this.bytes, *count as u64));
                    }
                    Value::Real(number) => {
                        let datatype = datatype(Element::F64);
                        this.attribute(name, &datatype, |this| put!(this.bytes, number));
                    }
                }
            }
        })
    }

    fn dataset(&mut self, dataset: &'a Dataset) -> u64 {
        let width = dataset.element.width();
        let (address, shape) = match dataset.storage {
            Storage::Contiguous { length: 0, .. } => (NO_ADDRESS, &[0][..]),
            Storage::Contiguous { address, length } => (address, &[length][..]),
            Storage::Rows { addresses, columns } => {
                let tree = chunks::tree(&mut self.bytes, self.base, addresses, columns * width);
                (tree, &[addresses.len(), columns][..])
            }
        };
        self.header(5, |this| {
            this.message(Message::Dataspace, |this| {
                this.bytes.extend([1, shape.len() as u8, 0, 0, 0, 0, 0, 0]);
                shape.iter().for_each(|&length| put!(this.bytes, length as u64));
            });
            this.message(Message::Datatype, |this| this.bytes.extend(datatype(dataset.element)));
            // Version 2; allocated late; no fill value.
            this.message(Message::FillValue, |this| this.bytes.extend([2, 2, 2, 0]));
            this.message(Message::Layout, |this| match *shape {
                [rows, columns] if rows > 0 => {
                    this.bytes.extend([3, 2, 3]);
                    put!(this.bytes, address, 1_u32, columns as u32, width as u32);
                }
                _ => {
                    this.bytes.extend([3, 1]);
                    put!(this.bytes, address, (shape[0] * width) as u64);
                }
            });
            this.text_attribute("units", dataset.units);
        })
    }

    /// An object header around some messages. Returns its address.
    fn header(&mut self, count: usize, messages: impl FnOnce(&mut Self)) -> u64 {
        let start = self.bytes.len();
        let count = self.narrow(count);
        put!(self.bytes, 1_u16, count, 1_u32, 0_u64);
        messages(self);
        let size = (self.bytes.len() - start - 16) as u32;
        self.bytes[start + 8..start + 12].copy_from_slice(&size.to_le_bytes());
        self.base + start as u64
    }

    fn message(&mut self, kind: Message, body: impl FnOnce(&mut Self)) {
        let start = self.bytes.len();
        put!(self.bytes, kind as u64);
        body(self);
        self.align();
        let size = self.narrow(self.bytes.len() - start - 8);
        self.bytes[start + 2..start + 4].copy_from_slice(&size.to_le_bytes());
    }

    fn attribute(&mut self, name: &str, datatype: &[u8], value: impl FnOnce(&mut Self)) {
        self.message(Message::Attribute, |this| {
            let sizes = [name.len() + 1, datatype.len(), SCALAR_SPACE.len()];
            put!(this.bytes, 1_u16, sizes[0] as u16, sizes[1] as u16, sizes[2] as u16);
            for (part, size) in [name.as_bytes(), datatype, SCALAR_SPACE].into_iter().zip(sizes) {
                let end = this.bytes.len() + size.next_multiple_of(8);
                this.bytes.extend_from_slice(part);
                this.bytes.resize(end, 0);
            }
            value(this);
        });
    }

    fn text_attribute(&mut self, name: &str, text: &'a str) {
        let next = self.strings.len() + 1;
        let number = *self.strings.entry(text).or_insert(next);
        self.attribute(name, STRING_TYPE, |this| {
            this.heap_references.push(this.bytes.len() + 4);
            put!(this.bytes, text.len() as u32, NO_ADDRESS, number as u32);
        });
    }

    fn heap(&mut self) {
        let start = self.bytes.len();
        for &place in &self.heap_references {
            self.bytes[place..place + 8].copy_from_slice(&(self.base + start as u64).to_le_bytes());
        }
        let used: usize = self.strings.keys().map(|text| 16 + text.len().next_multiple_of(8)).sum();
        let size = (used + 32).max(SMALLEST_HEAP);
        self.bytes.extend(b"GCOL\x01\0\0\0");
        put!(self.bytes, size as u64);
        for (text, number) in std::mem::take(&mut self.strings) {
            let number = self.narrow(number);
            put!(self.bytes, number as u64, text.len() as u64);
            self.bytes.extend_from_slice(text.as_bytes());
            self.align();
        }
        // Object 0 is the free space.
        put!(self.bytes, 0_u64, (size - used - 16) as u64);
        self.bytes.resize(start + size, 0);
    }

    fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
    }

    fn narrow(&mut self, count: usize) -> u16 {
        self.overflowed |= count > usize::from(u16::MAX);
        count as u16
    }
}

/// The class and its flags, the size, and for numbers the place of each field of bits.
fn datatype(element: Element) -> Vec<u8> {
    match element {
        Element::I32 => vec![0x10, 8, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0],
        Element::F32 => vec![0x11, 32, 31, 0, 4, 0, 0, 0, 0, 0, 32, 0, 23, 8, 0, 23, 127, 0, 0, 0],
        Element::F64 => vec![0x11, 32, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 255, 3, 0, 0],
        Element::Text(width) => [[0x13, 0x11, 0, 0], (width as u32).to_le_bytes()].concat(),
    }
}
