//! An HDF5 file that is valid at every moment of its writing.
//!
//! The HDF5 library updates its structures in place, so a process killed in mid-write can leave
//! a file that no longer opens; it also spends more on a dataset than a small model does on a time
//! step. We therefore encode the few structures that we need ourselves, after The HDF Group's
//! "HDF5 File Format Specification", and never overwrite what a reader can reach. Values go to
//! unused space; a commit appends a whole new index of groups and datasets, and then points the
//! superblock at it with one small write.

mod chunks;
mod decode;
mod encode;
mod index;
mod symbols;

pub(crate) use decode::Decoder;
pub(crate) use index::{Dataset, Element, Group, Storage, Value};

use std::fs::File;
use std::io;

pub(crate) const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

/// Appended bytes go to the system in whole, aligned blocks, which its page cache takes fastest.
const BLOCK_BYTES: usize = 256 << 10;

pub(crate) struct Hdf5Writer {
    file: File,
    /// How many bytes the file holds; the buffer's follow them.
    written: u64,
    buffer: Vec<u8>,
}

impl Hdf5Writer {
    /// Takes over an empty file, which is valid from the first commit on.
    pub(crate) fn new(file: File) -> Self {
        let mut buffer = Vec::with_capacity(BLOCK_BYTES + 8);
        buffer.resize(encode::SUPERBLOCK_BYTES, 0);
        Self { file, written: 0, buffer }
    }

    /// The address of the next byte appended.
    pub(crate) fn end(&self) -> u64 {
        self.written + self.buffer.len() as u64
    }

    pub(crate) fn append(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        self.append_with(bytes.len(), 1, |places| {
            let (now, later) = bytes.split_at(places.len());
            places.copy_from_slice(now);
            bytes = later;
        })
    }

    /// Appends numbers, each given as its bytes.
    pub(crate) fn append_each<const WIDTH: usize>(
        &mut self,
        mut numbers: impl ExactSizeIterator<Item = [u8; WIDTH]>,
    ) -> io::Result<()> {
        self.append_with(numbers.len(), WIDTH, |places| {
            let (places, _) = places.as_chunks_mut();
            places.iter_mut().zip(&mut numbers).for_each(|(place, number)| *place = number);
        })
    }

    /// Appends spare room, for `fill` to use later.
    pub(crate) fn reserve(&mut self, bytes: usize) -> io::Result<()> {
        self.append_with(bytes, 1, |_| {})
    }

    /// Appends `count` items, which `set` writes over zeros, a block's worth at a time.
    fn append_with(
        &mut self,
        mut count: usize,
        width: usize,
        mut set: impl FnMut(&mut [u8]),
    ) -> io::Result<()> {
        while count > 0 {
            let start = self.buffer.len();
            let room = BLOCK_BYTES - (self.end() % BLOCK_BYTES as u64) as usize;
            let items = count.min(room.div_ceil(width));
            self.buffer.resize(start + items * width, 0);
            set(&mut self.buffer[start..]);
            count -= items;
            if items * width >= room {
                self.write_out(start + room)?;
            }
        }
        Ok(())
    }

    /// Writes into room that the committed index does not reach.
    pub(crate) fn fill(&mut self, address: u64, bytes: &[u8]) -> io::Result<()> {
        self.flush()?;
        write_at(&self.file, address, bytes)
    }

    /// As `fill`, with arrays that go end to end, a block at a time.
    pub(crate) fn fill_reals<'a>(
        &mut self,
        mut address: u64,
        arrays: impl Iterator<Item = &'a [f64]>,
    ) -> io::Result<()> {
        let mut block: Vec<[u8; 8]> = Vec::new();
        for values in arrays.flat_map(|array| array.chunks(BLOCK_BYTES / 8)) {
            block.extend(values.iter().map(|value| value.to_le_bytes()));
            if 8 * block.len() >= BLOCK_BYTES {
                self.fill(address, block.as_flattened())?;
                address += 8 * block.len() as u64;
                block.clear();
            }
        }
        self.fill(address, block.as_flattened())
    }

    pub(crate) fn read(&mut self, address: u64, length: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        if length > 0 {
            self.flush()?;
            read_at(&self.file, address, &mut bytes)?;
        }
        Ok(bytes)
    }

    /// Makes `root` the file's content, all at once. With `sync` that holds through a power cut.
    pub(crate) fn commit(&mut self, root: &Group, sync: bool) -> io::Result<()> {
        let (index, root_address) = encode::index(root, self.end())?;
        self.append(&index)?;
        self.flush()?;
        let barrier = || if sync { self.file.sync_data() } else { Ok(()) };
        barrier()?;
        write_at(&self.file, 0, &encode::superblock(root_address, self.written))?;
        barrier()
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_out(self.buffer.len())
    }

    fn write_out(&mut self, count: usize) -> io::Result<()> {
        write_at(&self.file, self.written, &self.buffer[..count])?;
        self.written += count as u64;
        self.buffer.drain(..count);
        Ok(())
    }
}

#[cfg(unix)]
fn write_at(file: &File, address: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, address)
}

#[cfg(not(unix))]
fn write_at(mut file: &File, address: u64, bytes: &[u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(address))?;
    io::Write::write_all(&mut file, bytes)
}

#[cfg(unix)]
fn read_at(file: &File, address: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, address)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, address: u64, bytes: &mut [u8]) -> io::Result<()> {
    io::Seek::seek(&mut file, io::SeekFrom::Start(address))?;
    io::Read::read_exact(&mut file, bytes)
}
