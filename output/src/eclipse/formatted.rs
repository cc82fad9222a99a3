//! The elements of an array as text, laid out as Fortran writes them.

use std::io::{self, Write};

/// How many elements go on a line, and the text of one.
pub(super) type Text<'a, T> = (usize, &'a dyn Fn(&T) -> String);

pub(super) fn lines<T>(
    out: &mut dyn Write,
    values: &[T],
    (per_line, text): Text<T>,
) -> io::Result<()> {
    values
        .chunks(per_line)
        .try_for_each(|line| writeln!(out, "{}", String::from_iter(line.iter().map(text))))
}

/// With all its digits after the point, as in `0.12500000E+03`.
pub(super) fn real(value: f64, digits: usize, mark: char) -> String {
    // Readers know exponents of two digits only.
    let size = if value.abs() < 1e-99 { 0.0 } else { value.abs().min(9e98) };
    let usual = format!("{size:.*e}", digits - 1).replace('.', "");
    let (mantissa, exponent) = usual.split_once('e').unwrap_or_default();
    let exponent = exponent.parse().unwrap_or(0) + i32::from(size > 0.0);
    let sign = if value < 0.0 { '-' } else { ' ' };
    format!("  {sign}0.{mantissa}{mark}{exponent:+03}")
}

#[test]
fn reals_read_as_fortran_writes_them() {
    assert_eq!(real(125.0, 8, 'E'), "   0.12500000E+03");
    assert_eq!(real(-0.099999999999, 8, 'E'), "  -0.10000000E+00");
    assert_eq!(real(0.0, 14, 'D'), "   0.00000000000000D+00");
}
