//! The bytes that version 1 hashed: of each type, the fields and variants that it had, in its order.

use crate::restart::tagged_hash;
use permea_physics::case::*;
use permea_physics::units::UnitSystem;
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3;

pub(super) fn hash(value: &impl Layout) -> u64 {
    let mut hasher = Xxh3::new();
    value.put(&mut hasher);
    hasher.digest()
}

pub(super) trait Layout {
    fn put(&self, out: &mut Xxh3);
}

/// `$put` is given the value and the hasher.
macro_rules! layouts {
    ($([$($generics:tt)*] $type:ty: |$value:pat_param, $out:ident| $put:expr;)+) => {$(
        impl<$($generics)*> Layout for $type {
            fn put(&self, $out: &mut Xxh3) {
                let $value = self;
                $put
            }
        }
    )+};
}

fn as_postcard(value: &impl serde::Serialize, out: &mut Xxh3) {
    out.update(postcard::to_slice(value, &mut [0; 64]).expect("a number or a date is short"));
}

layouts! {
    [] f64: |value, out| out.update(&value.to_le_bytes());
    [] bool: |value, out| as_postcard(value, out);
    [] i32: |value, out| as_postcard(value, out);
    [] u32: |value, out| as_postcard(value, out);
    [] usize: |value, out| as_postcard(value, out);
    [] chrono::NaiveDateTime: |value, out| as_postcard(value, out);
    [] String: |text, out| { text.len().put(out); out.update(text.as_bytes()) };
    [T: Layout + ?Sized] &T: |value, out| T::put(value, out);
    [T: Layout] Arc<T>: |value, out| T::put(value, out);
    [T: Layout] Option<T>: |value, out| value.as_slice().put(out);
    [T: Layout] Vec<T>: |values, out| values.as_slice().put(out);
    [T: Layout] [T]: |values, out| { values.len().put(out); values.iter().for_each(|x| x.put(out)) };
    [T: Layout, const N: usize] [T; N]: |values, out| values.iter().for_each(|x| x.put(out));
    [A: Layout, B: Layout] (A, B): |(a, b), out| { a.put(out); b.put(out) };
    [A: Layout, B: Layout, C: Layout] (A, B, C): |(a, b, c), out| ((a, b), c).put(out);
    [A: Layout, B: Layout, C: Layout, D: Layout] (A, B, C, D):
        |(a, b, c, d), out| ((a, b), (c, d)).put(out);
    [A: Layout, B: Layout, C: Layout, D: Layout, E: Layout] (A, B, C, D, E):
        |(a, b, c, d, e), out| ((a, b), (c, d, e)).put(out);
    [T: Layout] CellArray<T>: |array, out| match array {
        CellArray::Uniform(value) => (0u32, value).put(out),
        CellArray::Values(values) => (1u32, values).put(out),
    };
}

/// A field that version 1 lacked. It adds nothing at its default, and else matches no stored hash.
pub(super) struct Later<T>(pub T);

impl<T: serde::Serialize> Layout for Later<T> {
    fn put(&self, out: &mut Xxh3) {
        if tagged_hash::hash(&self.0) != 0 {
            out.update(b"later");
        }
    }
}

/// Each field must be named, or this does not compile. Those that version 1 lacked follow a `+`.
macro_rules! structs {
    ($($type:ident: $($field:ident)+ $(+ $($later:ident)+)?;)+) => {
        layouts! { $([] $type: |$type { $($field,)+ $($($later,)+)? }, out| {
            $($field.put(out);)+
            $($(Later($later).put(out);)+)?
        };)+ }
    };
}

structs! {
    Phases: water oil gas dissolved_gas vaporised_oil;
    Regions: saturation pvt rock equilibration in_place;
    CellBox: first last;
    Fault: name faces multiplier + threshold_pressure;
    Pinch: thickness bridge_gaps largest_gap through_all_cells least_multiplier;
    ExtraConnection: cells transmissibility;
    Edit: array cells operation;
    PvtInput: surface_density water oil gas constant_rs;
    ConstantCompressibility: reference_pressure volume_factor compressibility viscosity viscosibility;
    PvtRow: at volume_factor viscosity;
    PvtBranch: key rows;
    RockCompressibility: reference_pressure compressibility;
    SaturationInput: tables three_phase scaling + critical_permeability hysteresis;
    SaturationTables: water_permeability gas_permeability oil_permeability_in_water
        oil_permeability_in_gas water_capillary_pressure gas_capillary_pressure;
    EndPointScaling: three_point connate_water critical_water maximum_water connate_gas critical_gas
        maximum_gas critical_oil_in_water critical_oil_in_gas maximum_permeability
        maximum_water_capillary_pressure maximum_gas_capillary_pressure
        + residual_permeability capillary_connate_water capillary_connate_gas;
    GivenState: pressure water_saturation gas_saturation rs rv + bubble_point dew_point profiles;
    Equilibrium: datum_depth datum_pressure water_contact gas_contact dissolved_gas vaporised_oil
        slices;
    Contact: depth capillary_pressure;
    ThresholdPressures: directional entries;
    ThresholdPressure: regions pressure;
    Aquifer: datum_depth initial_pressure compressibility pvt_region model faces;
    AquiferFaces: cells face influx_coefficient influx_multiplier include_interior;
    PressureBoundary: cells face pressure datum_depth;
    DissolutionLimit: rate only_beside_free_gas;
    Well: group head reference_depth status opened_at closed_status retry cross_flow efficiency
        connections tubing control observed economic_limits follows_group guide_rate + wellhead
        test connection_limits index_definition productivity_target non_darcy guide_factor is_idle;
    WellConnection: cell open opened_at axis diameter skin factor permeability_thickness
        equivalent_radius multiplier + completion new_skin d_factor radial_flow;
    Control: injects bhp rates;
    RateLimit: kind rate;
    Observed: rates bhp;
    EconomicLimits: least_oil_rate least_gas_rate greatest_water_cut greatest_gas_oil_ratio
        greatest_water_gas_ratio workover + least_liquid_rate least_reservoir_rate on_potentials
        greatest_gas_liquid_ratio second_water_cut follow_on ends_run holds_while_stopped;
    GuideRate: rate kind;
    Group: parent efficiency production injection production_follows_parent injection_follows_parent
        + production_guide injection_guide workover_limits replacement gas economic_limits
        guide_formula;
    Tubing: segments connections acceleration + perforations;
    Segment: number branch outlet distance depth diameter roughness area + device;
}

/// A variant is its place in the list, and then its fields. A later one matches no stored hash.
macro_rules! enums {
    ($($type:ident: $($variant:ident $(($inner:ident))? $({$($field:ident)+})?),+;)+) => {
        layouts! { $([] $type: |value, out| {
            let mut places = 0u32..;
            $(
                let place = places.next().unwrap_or_default();
                if let $type::$variant $(($inner))? $({$($field,)+})? = value {
                    place.put(out);
                    $($inner.put(out);)?
                    $($($field.put(out);)+)?
                    return;
                }
            )+
            u32::MAX.put(out);
        };)+ }
    };
}

enums! {
    UnitSystem: Metric, Field;
    Phase: Water, Oil, Gas;
    Geometry: BlockCentred { sizes tops }, CornerPoint { pillars depths };
    Face: XMinus, X, YMinus, Y, ZMinus, Z;
    ComputedArray: PoreVolume, Depth, Transmissibility(axis);
    EditOperation: Set(x), Add(x), Multiply(x), AtLeast(x), AtMost(x), CopyFrom(array);
    OilPvt: Constant(table), Dead(rows), Live(branches);
    GasPvt: Dry(rows), Wet(branches);
    ThreePhaseModel: SaturationWeighted, Stone1, Stone2;
    Initial: Equilibrium { regions water_saturation }, Given(state);
    Composition: SaturatedAtContact, Ratio(table), SaturationPressure(table);
    AquiferModel: Fetkovich { water_volume productivity },
        CarterTracy { permeability porosity inner_radius thickness circle_fraction influence };
    WellStatus: Open, Stopped, Shut;
    Retry: Never, UntilItHasFlowed, Always;
    RateKind: Surface(phase), Liquid, Reservoir, ObservedReservoir;
    Workover: None, WorstConnection, WorstConnectionAndBelow, Well;
}
