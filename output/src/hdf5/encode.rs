//! The bytes of an HDF5 index, in forms that every release since 1.8 reads: superblock version 0,
//! object headers version 1, groups as link messages or symbol tables, and strings in global heaps.

use super::{Dataset, Element, Group, SIGNATURE, Storage, Value, chunks, symbols};
use std::collections::BTreeMap;
use std::io;

pub(super) const SUPERBLOCK_BYTES: usize = 96;
pub(super) const NO_ADDRESS: u64 = u64::MAX;
const SMALLEST_HEAP: usize = 4096;
/// A heap numbers its strings in 16 bits.
const STRINGS_PER_HEAP: usize = 4096;
/// A group with more members gets a symbol table.
const MOST_LINK_MESSAGES: usize = 64;
/// Version 1; a two-byte length and a character set follow; UTF-8.
pub(super) const LINK_START: [u8; 3] = [1, 0x11, 1];

/// A variable-length UTF-8 string, which h5py reads as `str`.
const STRING_TYPE: &[u8] = &[0x19, 1, 1, 0, 16, 0, 0, 0, 0x10, 0, 0, 0, 1, 0, 0, 0, 0, 0, 8, 0];

#[derive(Clone, Copy)]
pub(super) enum Message {
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    FillValue = 5,
    Link = 6,
    Layout = 8,
    GroupInfo = 10,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
}

/// Appends little-endian numbers.
macro_rules! put {
    ($bytes:expr, $($number:expr),+) => {{ $($bytes.extend_from_slice(&$number.to_le_bytes());)+ }};
}
pub(super) use put;

pub(super) fn superblock(root: u64, end: u64) -> Vec<u8> {
    let mut bytes = SIGNATURE.to_vec();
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
    encoder.heaps();
    if encoder.overflowed {
        return Err(io::Error::other("a name is longer than the 65,000 bytes that HDF5 allows"));
    }
    Ok((encoder.bytes, root_address))
}

#[derive(Default)]
struct Encoder<'a> {
    base: u64,
    bytes: Vec<u8>,
    /// The number of each string, from 0.
    strings: BTreeMap<&'a str, usize>,
    /// Where a heap's address belongs once it is known, and which heap's.
    heap_references: Vec<(usize, usize)>,
    /// Whether a count or a size has not fitted its field.
    overflowed: bool,
}

impl<'a> Encoder<'a> {
    fn group(&mut self, group: &'a Group) -> u64 {
        let mut links = Vec::with_capacity(group.groups.len() + group.datasets.len());
        links.extend(group.groups.iter().map(|(&name, child)| (name, self.group(child))));
        links.extend(group.datasets.iter().map(|(name, child)| (*name, self.dataset(child))));
        let table = (links.len() > MOST_LINK_MESSAGES).then(|| {
            links.sort_unstable();
            symbols::table(&mut self.bytes, self.base, &links)
        });
        let count = if table.is_some() { 1 } else { 2 + links.len() };
        self.header(count + group.attributes.len(), |this| {
            match table {
                Some([tree, heap]) => {
                    this.message(Message::SymbolTable, |this| put!(this.bytes, tree, heap));
                }
                None => this.links(&links),
            }
            group.attributes.iter().for_each(|(name, value)| this.value(name, value));
        })
    }

    fn links(&mut self, links: &[(&str, u64)]) {
        self.message(Message::LinkInfo, |this| put!(this.bytes, 0_u16, NO_ADDRESS, NO_ADDRESS));
        self.message(Message::GroupInfo, |this| put!(this.bytes, 0_u16));
        for (name, address) in links {
            self.message(Message::Link, |this| {
                this.bytes.extend(LINK_START);
                put!(this.bytes, name.len() as u16);
                this.bytes.extend_from_slice(name.as_bytes());
                put!(this.bytes, address);
            });
        }
    }

    fn value(&mut self, name: &str, value: &'a Value) {
        let whole = || datatype(Element::I64);
        let (datatype, length, bytes) = match value {
            Value::Text(text) => return self.text_attribute(name, text),
            Value::Count(count) => (whole(), None, (*count as u64).to_le_bytes().into()),
            Value::Real(number) => (datatype(Element::F64), None, number.to_le_bytes().into()),
            Value::Counts(all) => {
                (whole(), Some(all.len()), all.iter().flat_map(|it| it.to_le_bytes()).collect())
            }
            Value::Ascii(text) => {
                let datatype = [[0x13, 1, 0, 0], (text.len() as u32).to_le_bytes()].concat();
                (datatype, None, text.as_bytes().to_vec())
            }
        };
        self.message(Message::Attribute, |this| {
            this.bytes.extend(attribute_start(name, &datatype, length));
            this.bytes.extend(bytes);
        });
    }

    fn dataset(&mut self, dataset: &'a Dataset) -> u64 {
        let width = dataset.element.width();
        let (address, shape) = match dataset.storage {
            Storage::Contiguous { length: 0, .. } => (NO_ADDRESS, &[0][..]),
            Storage::Contiguous { address, length } => (address, &[length][..]),
            Storage::Matrix { address, rows, columns } => (address, &[rows, columns][..]),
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
                [rows, columns] if rows > 0 && matches!(dataset.storage, Storage::Rows { .. }) => {
                    this.bytes.extend([3, 2, 3]);
                    put!(this.bytes, address, 1_u32, columns as u32, width as u32);
                }
                _ => {
                    this.bytes.extend([3, 1]);
                    put!(this.bytes, address, (shape.iter().product::<usize>() * width) as u64);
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

    fn text_attribute(&mut self, name: &str, text: &'a str) {
        let next = self.strings.len();
        let number = *self.strings.entry(text).or_insert(next);
        self.message(Message::Attribute, |this| {
            this.bytes.extend(attribute_start(name, STRING_TYPE, None));
            this.heap_references.push((this.bytes.len() + 4, number / STRINGS_PER_HEAP));
            put!(this.bytes, text.len() as u32, NO_ADDRESS, (number % STRINGS_PER_HEAP + 1) as u32);
        });
    }

    fn heaps(&mut self) {
        let mut strings = vec![""; self.strings.len()];
        self.strings.iter().for_each(|(text, &number)| strings[number] = text);
        let heaps: Vec<u64> = strings.chunks(STRINGS_PER_HEAP).map(|own| self.heap(own)).collect();
        for &(place, heap) in &self.heap_references {
            self.bytes[place..place + 8].copy_from_slice(&heaps[heap].to_le_bytes());
        }
    }

    /// Returns its address.
    fn heap(&mut self, strings: &[&str]) -> u64 {
        let start = self.bytes.len();
        let used: usize = strings.iter().map(|text| 16 + text.len().next_multiple_of(8)).sum();
        let size = (used + 32).max(SMALLEST_HEAP);
        self.bytes.extend(b"GCOL\x01\0\0\0");
        put!(self.bytes, size as u64);
        for (number, text) in (1_u64..).zip(strings) {
            put!(self.bytes, number, text.len() as u64);
            self.bytes.extend_from_slice(text.as_bytes());
            self.align();
        }
        // Object 0 is the free space.
        put!(self.bytes, 0_u64, (size - used - 16) as u64);
        self.bytes.resize(start + size, 0);
        self.base + start as u64
    }

    fn align(&mut self) {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
    }

    fn narrow(&mut self, count: usize) -> u16 {
        self.overflowed |= count > usize::from(u16::MAX);
        count as u16
    }
}

/// All of an attribute's message but its values, of which it has `length` or just one.
pub(super) fn attribute_start(name: &str, datatype: &[u8], length: Option<usize>) -> Vec<u8> {
    let mut space = vec![1, length.is_some().into(), 0, 0, 0, 0, 0, 0];
    length.inspect(|&length| put!(space, length as u64));
    let sizes = [name.len() + 1, datatype.len(), space.len()];
    let mut bytes = Vec::with_capacity(64);
    put!(bytes, 1_u16, sizes[0] as u16, sizes[1] as u16, sizes[2] as u16);
    for (part, size) in [name.as_bytes(), datatype, &space].into_iter().zip(sizes) {
        let end = bytes.len() + size.next_multiple_of(8);
        bytes.extend_from_slice(part);
        bytes.resize(end, 0);
    }
    bytes
}

/// The class and its flags, the size, and for numbers the place of each field of bits.
pub(super) fn datatype(element: Element) -> Vec<u8> {
    match element {
        Element::U8 => vec![0x10, 0, 0, 0, 1, 0, 0, 0, 0, 0, 8, 0],
        Element::I64 => vec![0x10, 8, 0, 0, 8, 0, 0, 0, 0, 0, 64, 0],
        Element::I32 => vec![0x10, 8, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0],
        Element::F32 => vec![0x11, 32, 31, 0, 4, 0, 0, 0, 0, 0, 32, 0, 23, 8, 0, 23, 127, 0, 0, 0],
        Element::F64 => vec![0x11, 32, 63, 0, 8, 0, 0, 0, 0, 0, 64, 0, 52, 11, 0, 52, 255, 3, 0, 0],
        Element::Text(width) => [[0x13, 0x11, 0, 0], (width as u32).to_le_bytes()].concat(),
    }
}
