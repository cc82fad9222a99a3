//! The files of an ECLIPSE run, as ResInsight, resdata and opm.io read them: from a result file, or
//! as the run goes.

mod formatted;
mod grid;
mod header;
mod print_file;
mod records;
mod restart;
mod restart_wells;
mod run;
mod run_files;
mod run_restart;
mod stored_restart;
mod summary;
mod tables;
mod well_logs;
mod well_records;

pub use print_file::PrintFile;
pub use run::{EclipseRun, RunOptions, Wanted};
pub use stored_restart::result_as_restart;

use crate::{Result, ResultFile};
use header::Header;
use records::Arrays;
use std::io::{self, Write};

/// What a tracer's name would make longer is left out.
const LONGEST_KEYWORD: usize = 8;

type Fill<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// `file` takes the name of each file and what fills it.
pub(crate) fn export(
    result: &ResultFile,
    stem: &str,
    mut file: impl FnMut(&str, Fill) -> Result<()>,
) -> Result<()> {
    // resdata looks for lower-case endings after a lower-case name, and stops a name at its first dot.
    let stem = stem.to_uppercase().replace('.', "_");
    let header = Header::of(result)?;
    let mut write = |ending: &str, fill: &dyn Fn(&mut Arrays) -> io::Result<()>| {
        file(&format!("{stem}.{ending}"), &|out| fill(&mut Arrays { out, is_formatted: false }))
    };
    write("EGRID", &|out| grid::egrid(result, &header, out))?;
    write("INIT", &|out| grid::init(result, &header, None, out))?;
    write("UNRST", &|out| stored_restart::write(result, &header, None, out).map(drop))?;
    if result.has_time_steps() {
        let summary = summary::Stored::read(result, &header)?;
        write("SMSPEC", &|out| summary::specification(&summary.entries, &header, None, out))?;
        write("UNSMRY", &|out| summary.values(out))?;
    }
    Ok(())
}

/// Printable ASCII names of at most `width` characters that stay distinct.
fn fitted_names<'a>(names: impl Iterator<Item = &'a str> + Clone, width: usize) -> Vec<String> {
    let fitted = |name: &str, width| -> String {
        name.chars()
            .map(|c| if c.is_ascii_graphic() || c == ' ' { c } else { '_' })
            .take(width)
            .collect()
    };
    let mut taken: std::collections::HashSet<String> = names.clone().map(Into::into).collect();
    // Names that start alike count on from the last of them.
    let mut numbers = std::collections::HashMap::<String, usize>::new();
    let distinct = |name| {
        let mut short = fitted(name, width);
        let number = numbers.entry(fitted(name, width - 2)).or_default();
        while short != name && !taken.insert(short.clone()) {
            *number += 1;
            let ending = format!("~{number}");
            short = fitted(name, width - ending.len()) + &ending;
        }
        short
    };
    names.map(distinct).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn shortened_names_stay_distinct() {
        let names = ["PRODUCER_1", "PRODUCER_2", "PRODUCER", "Ås"];
        assert_eq!(
            super::fitted_names(names.into_iter(), 8),
            ["PRODUC~1", "PRODUC~2", "PRODUCER", "_s"]
        );
    }
}
