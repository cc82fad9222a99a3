//! The cells' arrays, one entry for each time step. What does not fit in memory goes to a
//! temporary file, which has no name and so vanishes however the process ends.

use permea_physics::reservoir::adjoint::CellArrays;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

pub(super) struct Store {
    /// The bytes that may still be taken.
    room: usize,
    entries: Vec<Entry>,
    file: Option<File>,
    /// Of what the file holds.
    end: u64,
}

enum Entry {
    Held(CellArrays),
    /// Where it starts in the file, and the length of each array.
    Spilled(u64, Vec<usize>),
}

impl Store {
    pub fn new(room: usize) -> Self {
        Self { room, entries: Vec::new(), file: None, end: 0 }
    }

    pub fn push(&mut self, arrays: CellArrays) -> io::Result<()> {
        let bytes = arrays.0.iter().map(|array| size_of_val(&array[..])).sum();
        if let Some(rest) = self.room.checked_sub(bytes) {
            self.room = rest;
            self.entries.push(Entry::Held(arrays));
            return Ok(());
        }
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        let file = self.file.insert(file);
        arrays.0.iter().try_for_each(|array| file.write_all(bytemuck::cast_slice(array)))?;
        self.entries.push(Entry::Spilled(self.end, arrays.0.iter().map(Vec::len).collect()));
        self.end += bytes as u64;
        Ok(())
    }

    /// Nothing may be pushed afterwards.
    pub fn get(&mut self, number: usize) -> io::Result<CellArrays> {
        let (start, lengths) = match &self.entries[number] {
            Entry::Held(arrays) => return Ok(CellArrays(arrays.0.clone())),
            Entry::Spilled(start, lengths) => (*start, lengths.clone()),
        };
        let file = self.file.as_mut().expect("what is spilled has a file");
        file.seek(SeekFrom::Start(start))?;
        let read = |length| {
            let mut array = vec![0.0; length];
            file.read_exact(bytemuck::cast_slice_mut(&mut array)).map(|()| array)
        };
        lengths.into_iter().map(read).collect::<Result<_, _>>().map(CellArrays)
    }
}
