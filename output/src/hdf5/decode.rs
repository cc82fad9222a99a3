//! Reads back the groups and the vectors of numbers that `encode` writes.
//!
//! The HDF5 library takes longer to open a well's vectors than a run takes to compute them. This
//! is a short cut past it: `None` means a form that is not ours, and the library must be asked.

use super::Element;
use super::encode::{LINK_START, Message, SUPERBLOCK_BYTES, datatype, superblock};
use super::symbols::{ENTRY_BYTES, LEAF_BYTES, NODE_BYTES};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

/// The address of each member's header.
type Links = BTreeMap<String, u64>;

/// Most headers are no longer, and so take one read.
const HEADER_BYTES: usize = 256;

/// One commit of a file. Paths have no leading slash.
pub(crate) struct Decoder {
    pub(crate) file: File,
    root: u64,
    end: u64,
    groups: RefCell<HashMap<u64, Option<Arc<Links>>>>,
}

/// Where a vector lies.
pub(crate) struct Extent {
    pub(crate) element: Element,
    address: u64,
    bytes: usize,
}

impl Decoder {
    pub(crate) fn open(path: &Path) -> Option<Self> {
        let file = path.is_file().then(|| File::open(path).ok())??;
        let end = file.metadata().ok()?.len();
        let whole = Self { file, root: 0, end, groups: RefCell::default() };
        let start = whole.read(0, SUPERBLOCK_BYTES)?;
        let (root, end) = (word(&start, 64)?, word(&start, 40)?);
        (start == superblock(root, end) && end <= whole.end).then(|| Self { root, end, ..whole })
    }

    /// Whether no commit has come since it was opened.
    pub(crate) fn is_current(&self) -> bool {
        self.read(0, SUPERBLOCK_BYTES) == Some(superblock(self.root, self.end))
    }

    pub(crate) fn has(&self, path: &str) -> Option<bool> {
        Some(self.find(path)?.is_some())
    }

    /// In the order of their names.
    pub(crate) fn members(&self, group: &str) -> Option<Vec<String>> {
        Some(self.links(self.find(group)??)?.keys().cloned().collect())
    }

    pub(crate) fn extent(&self, path: &str) -> Option<Extent> {
        let header = self.header(self.find(path)??)?;
        let body = |kind| messages(&header, kind).next();
        let kind = body(Message::Datatype)?;
        let mut known = [Element::F64, Element::I32].into_iter();
        let element = known.find(|&element| kind.starts_with(&datatype(element)))?;
        // One dimension, stored in one piece.
        let space = body(Message::Dataspace).filter(|space| space.starts_with(&[1, 1]))?;
        let layout = body(Message::Layout).filter(|layout| layout.starts_with(&[3, 1]))?;
        let bytes = word(space, 8)?.checked_mul(element.width() as u64)?;
        Some(Extent { element, address: word(layout, 2)?, bytes: bytes.try_into().ok()? })
    }

    pub(crate) fn numbers(&self, path: &str) -> Option<Vec<f64>> {
        let Extent { element, address, bytes } = self.extent(path)?;
        let bytes = self.read(address, bytes)?;
        Some(match element {
            Element::F64 => bytes.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)).collect(),
            _ => bytes.as_chunks().0.iter().map(|&it| i32::from_le_bytes(it).into()).collect(),
        })
    }

    /// An attribute that is a whole number.
    pub(crate) fn count(&self, group: &str, name: &str) -> Option<usize> {
        let header = self.header(self.find(group)??)?;
        let start = super::encode::attribute_start(name, &datatype(Element::I64), None);
        let value =
            messages(&header, Message::Attribute).find_map(|it| it.strip_prefix(&*start))?;
        (word(value, 0)? as i64).try_into().ok()
    }

    /// The address of a header, or `Some(None)` if there is surely no such path.
    fn find(&self, path: &str) -> Option<Option<u64>> {
        let mut address = self.root;
        for name in path.split('/').filter(|name| !["", "."].contains(name)) {
            let Some(&next) = self.links(address)?.get(name) else { return Some(None) };
            address = next;
        }
        Some(Some(address))
    }

    fn links(&self, group: u64) -> Option<Arc<Links>> {
        let mut groups = self.groups.borrow_mut();
        groups.entry(group).or_insert_with(|| self.read_links(group).map(Arc::new)).clone()
    }

    fn read_links(&self, group: u64) -> Option<Links> {
        let header = self.header(group)?;
        if let Some(table) = messages(&header, Message::SymbolTable).next() {
            return self.symbols(word(table, 0)?, word(table, 8)?);
        }
        // Any address here is that of links which another program has moved out of the header.
        messages(&header, Message::LinkInfo).find(|info| word(info, 2) == Some(u64::MAX))?;
        let link = |body: &[u8]| {
            let body = body.strip_prefix(&LINK_START)?;
            let (name, address) = body.get(2..)?.split_at_checked(short(body, 0)?)?;
            Some((str::from_utf8(name).ok()?.to_owned(), word(address, 0)?))
        };
        messages(&header, Message::Link).map(link).collect()
    }

    fn symbols(&self, tree: u64, heap: u64) -> Option<Links> {
        let heap = self.read(heap, 32)?;
        let names = self.read(word(&heap, 24)?, word(&heap, 8)?.try_into().ok()?)?;
        let (mut links, mut waiting) = (Links::new(), vec![tree]);
        // A damaged tree may have a loop, and a sound one has fewer nodes than this.
        for _ in 0..names.len() {
            let Some(address) = waiting.pop() else { return Some(links) };
            let start = self.read(address, 8)?;
            let count = short(&start, 6)?;
            if start.starts_with(b"TREE") {
                let node = self.read(address, NODE_BYTES)?;
                for child in 0..count {
                    waiting.push(word(&node, 32 + 16 * child)?);
                }
                continue;
            }
            let leaf = self.read(address, LEAF_BYTES).filter(|leaf| leaf.starts_with(b"SNOD"))?;
            for entry in leaf[8..].chunks(ENTRY_BYTES).take(count) {
                let name = names.get(word(entry, 0)?.try_into().ok()?..)?;
                let name = std::ffi::CStr::from_bytes_until_nul(name).ok()?.to_str().ok()?;
                links.insert(name.to_owned(), word(entry, 8)?);
            }
        }
        None
    }

    /// The messages of an object header that is in one piece.
    fn header(&self, address: u64) -> Option<Vec<u8>> {
        let left = self.end.checked_sub(address)?.min(HEADER_BYTES as u64);
        let mut bytes = self.read(address, left as usize).filter(|it| it.starts_with(&[1, 0]))?;
        let size = 16 + word(&bytes, 8)? as u32 as usize;
        if size > bytes.len() {
            bytes = self.read(address, size)?;
        }
        let header = bytes[16..size].to_vec();
        let is_whole = messages(&header, Message::Continuation).next().is_none();
        is_whole.then_some(header)
    }

    fn read(&self, address: u64, length: usize) -> Option<Vec<u8>> {
        let is_inside = length == 0 || address.checked_add(length as u64)? <= self.end;
        let mut bytes = is_inside.then(|| vec![0; length])?;
        super::read_at(&self.file, address, &mut bytes).ok().map(|()| bytes)
    }
}

/// The bodies of a header's messages of one kind.
fn messages(mut header: &[u8], kind: Message) -> impl Iterator<Item = &[u8]> {
    let all = std::iter::from_fn(move || {
        let (found, size) = (short(header, 0)?, short(header, 2)?);
        let body;
        (body, header) = header.get(8..)?.split_at_checked(size)?;
        Some((found, body))
    });
    all.filter(move |&(found, _)| found == kind as usize).map(|(_, body)| body)
}

fn short(bytes: &[u8], place: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*bytes.get(place..)?.first_chunk()?).into())
}

fn word(bytes: &[u8], place: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(place..)?.first_chunk()?))
}
