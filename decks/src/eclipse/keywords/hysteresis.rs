//! The choice of a model of hysteresis. Its tables and end points are arrays like any other.

use super::{Data, Family, Reader, Record, Section};
use crate::builder::hysteresis::{CURVATURE, TRAPPING_MODIFIER};
use crate::measure::{FACTOR, POSITIVE};
use crate::problem::Result;
use permea_physics::case::{HysteresisModel, NonWetting, Wetting};

pub(super) const HYSTERESIS: Family =
    Family { sections: &[Section::Props], keywords: &[("EHYSTR", Data::Record(15, model))] };

/// They would change the imbibition curves, and are not supported.
pub(super) const OTHER_END_POINTS: &str = "\
    IKRGRX IKRGRX- IKRGRY IKRGRY- IKRGRZ IKRGRZ- IKRGX IKRGX- IKRGY IKRGY- IKRGZ IKRGZ- \
    IKRORGX IKRORGX- IKRORGY IKRORGY- IKRORGZ IKRORGZ- IKRORWX IKRORWX- IKRORWY IKRORWY- \
    IKRORWZ IKRORWZ- IKROX IKROX- IKROY IKROY- IKROZ IKROZ- IKRWRX IKRWRX- IKRWRY IKRWRY- \
    IKRWRZ IKRWRZ- IKRWX IKRWX- IKRWY IKRWY- IKRWZ IKRWZ- IMKRVD IMPCVD IMPTVD IMSPCVD \
    ISGCRX ISGCRX- ISGCRY ISGCRY- ISGCRZ ISGCRZ- ISGLX ISGLX- ISGLY ISGLY- ISGLZ ISGLZ- \
    ISGUX ISGUX- ISGUY ISGUY- ISGUZ ISGUZ- ISOGCRX ISOGCRX- ISOGCRY ISOGCRY- ISOGCRZ \
    ISOGCRZ- ISOWCRX ISOWCRX- ISOWCRY ISOWCRY- ISOWCRZ ISOWCRZ- ISWCRX ISWCRX- ISWCRY \
    ISWCRY- ISWCRZ ISWCRZ- ISWLX ISWLX- ISWLY ISWLY- ISWLZ ISWLZ- ISWUX ISWUX- ISWUY ISWUY- \
    ISWUZ ISWUZ-";

fn model(reader: &mut Reader, record: &Record) -> Result<()> {
    if reader.builder.case.saturation.hysteresis.is_none() {
        reader.warn(record.place.problem("EHYSTR is ignored, since SATOPTS does not have HYSTER"));
        return Ok(());
    }
    let methods = match record.integer(2)?.unwrap_or(0) {
        0 => (NonWetting::Carlson, Wetting::Drainage),
        1 => (NonWetting::Carlson, Wetting::Imbibition),
        2 => (NonWetting::Killough, Wetting::Drainage),
        3 => (NonWetting::Killough, Wetting::Imbibition),
        4 => (NonWetting::Killough, Wetting::Killough),
        other => {
            let what = match other {
                -1 => "imbibition curves alone after equilibration",
                5..=7 => "hysteresis in oil-wet rock",
                8 | 9 => "Jargon's hysteresis",
                _ => return Err(record.problem(2, "must be a model from -1 to 9")),
            };
            reader.refuse(record, 2, what);
            (NonWetting::Carlson, Wetting::Drainage)
        }
    };
    if methods.1 == Wetting::Killough && record.number(3)?.is_some_and(|power| power != 1.0) {
        reader.warn(record.problem(3, "is taken as 1, as in OPM Flow"));
    }
    let parts = [("BOTH", [true, true]), ("KR", [true, false]), ("PC", [false, true])];
    let [permeability, capillary] = record.choice(5, &parts)?.unwrap_or(parts[0].1);
    *reader.builder.use_hysteresis() = HysteresisModel {
        permeability: permeability.then_some(methods),
        capillary_curvature: if capillary {
            Some(record.get(1, POSITIVE)?.unwrap_or(CURVATURE))
        } else {
            None
        },
        trapping_modifier: record.get(4, FACTOR)?.unwrap_or(TRAPPING_MODIFIER),
    };
    Ok(())
}
