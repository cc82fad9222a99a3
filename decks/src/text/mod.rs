//! Files as people save them: decoding them, and pointing into them.

mod source;

pub(crate) use source::{Excerpt, Place, Source};

/// A finite number in any usual spelling, Fortran's `1.5D-1` and a typeset minus sign among them.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    let respelt = || fast_float2::parse(text.replace(['D', 'd'], "e").replace('−', "-"));
    fast_float2::parse(text).or_else(|_| respelt()).ok().filter(|value: &f64| value.is_finite())
}
