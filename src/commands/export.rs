//! `permea export`: a result in another program's format.

use super::Failure;
use permea_output::ResultFile;
use std::io::{self, Write};
use std::path::PathBuf;

/// Convert a result for ResInsight, ParaView, pandas or a spreadsheet
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  permea export out.h5 --format eclipse --output resinsight
  permea export out.h5 --format csv --output tables
  permea export out.h5 --format csv FOPR 'WBHP:P*' pressure")]
pub(crate) struct Arguments {
    /// A result file, finished or still being written
    result: PathBuf,
    /// For csv: only these vectors and cell quantities, named as in `permea inspect`
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// What to write
    #[arg(short, long)]
    format: Format,
    /// The folder to write into, which is made if need be
    #[arg(short, long, value_name = "FOLDER", default_value = ".")]
    output: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// EGRID, INIT, UNRST, SMSPEC and UNSMRY, for ResInsight, resdata and opm.io
    Eclipse,
    /// A VTKHDF time series, for ParaView
    Vtk,
    /// Tidy tables, for pandas and spreadsheets
    Csv,
}

pub(crate) fn execute(
    Arguments { result, names, format, output }: Arguments,
) -> Result<(), Failure> {
    let format = match format {
        Format::Csv => permea_output::Format::Csv { names },
        _ if !names.is_empty() => return Err(Failure::input("only csv can be narrowed to names")),
        Format::Eclipse => permea_output::Format::Eclipse,
        Format::Vtk => permea_output::Format::Vtk,
    };
    let result = ResultFile::open(&result).map_err(Failure::input)?;
    for path in permea_output::export(&result, format, &output)? {
        writeln!(io::stdout(), "{}", path.display())?;
    }
    Ok(())
}
