//! A hash of plain data that stays the same when a type gains a field, or reorders its fields.
//!
//! Each value has a digest, which is 0 for a value at its default: `false`, zero, `None`, an empty
//! string or collection, and a struct, tuple or first variant that holds only such values. A
//! compound's digest is a sum over its other members, each mixed with its name or its place.
//! Stored files hold these hashes, so the rules here and the names of hashed fields never change.

use serde::ser::{self, Serialize, Serializer};
use std::fmt::Error;
use xxhash_rust::xxh3::xxh3_64;

pub(super) fn hash(value: &impl Serialize) -> u64 {
    digest(value)
}

fn digest<T: Serialize + ?Sized>(value: &T) -> u64 {
    value.serialize(Digest).expect("only plain data are hashed")
}

fn mix(tag: u64, digest: u64) -> u64 {
    xxh3_64([tag.to_le_bytes(), digest.to_le_bytes()].as_flattened())
}

/// Tags that no member's place can equal.
const SOME: u64 = u64::MAX;
const LENGTH: u64 = u64::MAX - 1;
const VARIANT: u64 = u64::MAX - 2;

/// An enum's variant, by its index and name.
#[derive(Clone, Copy, Default)]
struct Variant(u32, Name);

type Name = &'static str;

impl Variant {
    /// The first variant is the default, so it adds nothing to its content.
    fn tag(self, content: u64) -> u64 {
        if self.0 == 0 { content } else { mix(mix(VARIANT, digest(self.1)), content) }
    }
}

struct Digest;

/// Serializer methods that are one expression of their arguments.
macro_rules! methods {
    ($output:ty: $($method:ident $(<$T:ident>)? ($($argument:tt: $type:ty),*) => $value:expr;)*) => {$(
        fn $method $(<$T: Serialize + ?Sized>)? (self, $($argument: $type),*) -> Result<$output, Error> {
            Ok($value)
        }
    )*};
}

impl Serializer for Digest {
    type Ok = u64;
    type Error = Error;
    type SerializeSeq = Members;
    type SerializeTuple = Members;
    type SerializeTupleStruct = Members;
    type SerializeTupleVariant = Members;
    type SerializeMap = Members;
    type SerializeStruct = Members;
    type SerializeStructVariant = Members;

    methods! { u64:
        serialize_bool(value: bool) => value.into();
        serialize_char(value: char) => value.into();
        serialize_u8(value: u8) => value.into();
        serialize_u16(value: u16) => value.into();
        serialize_u32(value: u32) => value.into();
        serialize_u64(value: u64) => value;
        serialize_i8(value: i8) => value as u64;
        serialize_i16(value: i16) => value as u64;
        serialize_i32(value: i32) => value as u64;
        serialize_i64(value: i64) => value as u64;
        serialize_f32(value: f32) => digest(&f64::from(value));
        // All NaNs are one value, and adding 0 turns −0 into 0.
        serialize_f64(value: f64) => if value.is_nan() { u64::MAX } else { (value + 0.0).to_bits() };
        serialize_str(text: &str) => Digest.serialize_bytes(text.as_bytes())?;
        serialize_bytes(bytes: &[u8]) => if bytes.is_empty() { 0 } else { xxh3_64(bytes) };
        serialize_none() => 0;
        serialize_some<T>(value: &T) => mix(SOME, digest(value));
        serialize_unit() => 0;
        serialize_unit_struct(_: Name) => 0;
        serialize_unit_variant(_: Name, index: u32, name: Name) => Variant(index, name).tag(0);
        serialize_newtype_struct<T>(name: Name, value: &T) =>
            if name == "Unhashed" { 0 } else { digest(value) };
        serialize_newtype_variant<T>(_: Name, index: u32, name: Name, value: &T) =>
            Variant(index, name).tag(digest(value));
    }

    methods! { Members:
        serialize_seq(_: Option<usize>) => Members::default();
        serialize_map(_: Option<usize>) => Members::default();
        serialize_tuple(_: usize) => Members::default();
        serialize_tuple_struct(_: Name, _: usize) => Members::default();
        serialize_struct(_: Name, _: usize) => Members::default();
        serialize_tuple_variant(_: Name, index: u32, name: Name, _: usize) =>
            Members { variant: Variant(index, name), ..Members::default() };
        serialize_struct_variant(_: Name, index: u32, name: Name, _: usize) =>
            Members { variant: Variant(index, name), ..Members::default() };
    }
}

/// The members of a compound so far.
#[derive(Default)]
struct Members {
    variant: Variant,
    sum: u64,
    count: u64,
    /// In a map, the digest of the key whose value comes next.
    key: u64,
}

impl Members {
    fn add(&mut self, tag: u64, digest: u64) -> Result<(), Error> {
        if digest != 0 {
            self.sum = self.sum.wrapping_add(mix(tag, digest));
        }
        self.count += 1;
        Ok(())
    }

    fn finish(self) -> Result<u64, Error> {
        Ok(self.variant.tag(self.sum))
    }

    /// A collection of defaults is not an empty one.
    fn finish_with_length(mut self) -> Result<u64, Error> {
        self.add(LENGTH, self.count)?;
        self.finish()
    }
}

/// Compounds whose members are tagged by their name, if they have one, or else by their place.
macro_rules! compounds {
    ($($trait:ident: $method:ident($($name:ident)?), $finish:ident;)*) => {$(
        impl ser::$trait for Members {
            type Ok = u64;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: Name,)? value: &T) -> Result<(), Error> {
                self.add([$(digest($name),)? self.count][0], digest(value))
            }

            fn end(self) -> Result<u64, Error> {
                self.$finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element(), finish_with_length;
    SerializeTuple: serialize_element(), finish;
    SerializeTupleStruct: serialize_field(), finish;
    SerializeTupleVariant: serialize_field(), finish;
    SerializeStruct: serialize_field(name), finish;
    SerializeStructVariant: serialize_field(name), finish;
}

impl ser::SerializeMap for Members {
    type Ok = u64;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.key = digest(key);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        self.add(self.key, digest(&Some(value)))
    }

    fn end(self) -> Result<u64, Error> {
        self.finish_with_length()
    }
}

#[cfg(test)]
mod tests {
    use super::hash;
    use serde::Serialize;
    use std::collections::{BTreeMap, BTreeSet};

    #[derive(Clone, Default, Serialize)]
    struct Well {
        rate: f64,
        bhp: f64,
    }

    #[derive(Serialize)]
    struct Field {
        first: Well,
        wells: Vec<Well>,
    }

    #[derive(Clone, Default, Serialize)]
    enum Lift {
        #[default]
        Natural,
        Pump,
        Gas(f64),
        Table {
            number: u32,
        },
    }

    #[derive(Clone, Default, Serialize)]
    struct LaterWell {
        lift: Lift,
        bhp: f64,
        limits: [Option<f64>; 2],
        rate: f64,
        name: String,
    }

    #[derive(Default, Serialize)]
    struct LaterField {
        tracers: Vec<f64>,
        wells: Vec<LaterWell>,
        first: LaterWell,
        last: LaterWell,
        is_offshore: bool,
    }

    fn later(well: LaterWell) -> LaterField {
        LaterField { first: well.clone(), wells: vec![well], ..LaterField::default() }
    }

    fn well() -> LaterWell {
        LaterWell { rate: 1.0, bhp: 2.0, ..LaterWell::default() }
    }

    #[test]
    fn defaulted_fields_and_the_order_of_fields_keep_the_hash() {
        let first = Well { rate: 1.0, bhp: 2.0 };
        assert_eq!(hash(&later(well())), hash(&Field { wells: vec![first.clone()], first }));
        assert_eq!(hash(&LaterField::default()), 0);
    }

    #[test]
    fn any_other_value_changes_it() {
        let wells = [
            well(),
            LaterWell { rate: 2.0, bhp: 1.0, ..well() },
            LaterWell { rate: -1.0, ..well() },
            LaterWell { name: "P".into(), ..well() },
            LaterWell { limits: [Some(0.0), None], ..well() },
            LaterWell { limits: [None, Some(0.0)], ..well() },
            LaterWell { lift: Lift::Pump, ..well() },
            LaterWell { lift: Lift::Gas(0.0), ..well() },
            LaterWell { lift: Lift::Gas(1.0), ..well() },
            LaterWell { lift: Lift::Table { number: 0 }, ..well() },
            LaterWell { lift: Lift::Table { number: 1 }, ..well() },
        ];
        let hashes = wells.map(|well| hash(&later(well)));
        assert_eq!(BTreeSet::from(hashes).len(), hashes.len());
    }

    #[test]
    fn a_list_has_an_order_and_a_length() {
        let lists: [&[u8]; 7] = [&[], &[0], &[0, 0], &[1, 2], &[2, 1], &[1, 2, 0], &[0, 1, 2]];
        assert_eq!(BTreeSet::from(lists.map(|list| hash(&list))).len(), lists.len());
        assert_ne!(hash(&BTreeMap::from([("a", 0)])), hash(&BTreeMap::from([("b", 0)])));
    }

    #[test]
    fn equal_numbers_hash_alike() {
        assert_eq!(hash(&(f64::NAN, 0.0, 3u8, 0.5f32)), hash(&(-f64::NAN, -0.0, 3usize, 0.5)));
        assert_ne!(hash(&f64::NAN), 0);
    }

    /// If this fails, no stored run can be resumed.
    #[test]
    fn the_hash_never_drifts() {
        let well = LaterWell {
            lift: Lift::Table { number: 7 },
            limits: [None, Some(f64::NAN)],
            name: "P".into(),
            ..well()
        };
        let value = (later(well), -3, true, BTreeMap::from([('a', Lift::Pump)]));
        assert_eq!(hash(&value), 0x2cc8_5c56_a7d9_7fe8);
    }
}
