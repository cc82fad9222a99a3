//! The items of the keywords of dates, wells and groups.

use super::Declaration;
use super::Role::{self, *};

const REPORT: Role = Harmless("it serves only figures that are not reported");
const NEEDS_REFUSED: Role = Harmless("it acts only with keywords or items that are refused");
const TUNING: Role = Harmless("it tunes another program's solver");
const DRAWING: Role = Harmless("it serves only to draw the well");
const STORAGE: Role = Warned("the well stores no fluid");

const MIXTURE: (Role, &str) =
    (Unsupported, "oil in a mixture = 0, water in a mixture = 0, gas in a mixture = 0");
const INJECTED_RATIO: (Role, &str) = (Unsupported, "Rs or Rv of what is injected = none");
const CONNECTIONS: (Role, &str) = (Used, "I, J, K, first completion, last completion");
const DEVICE: (Role, &str) = (Used, "well, first, last, strength, length, density, viscosity");
const EMULSION: &str = "inversion, its width, largest viscosity ratio";
const LARGEST_RATE: (Role, &str) = (Unsupported, "a largest rate = none");

pub(super) const DECLARATIONS: &[Declaration] = &[
    ("START DATES", &[&[(Used, "day, month, year, time")]]),
    ("ACTIONX", &[&[(Used, "name, runs, wait")]]),
    ("UDQPARAM", &[&[(Used, "seed, range, undefined value, tolerance")]]),
    ("NEXTSTEP NEXT", &[&[(Used, "length, lasting")]]),
    ("DRSDT DRSDTR", &[&[(Used, "rate, cells")]]),
    ("DRVDT DRVDTR", &[&[(Used, "rate")]]),
    ("VAPPARS", &[&[(Used, "vaporisation, dissolution")]]),
    (
        "TUNING",
        &[
            &[
                (Used, "first step, largest step"),
                (TUNING, "TSMINZ, TSMCHP, TSFMAX, TSFMIN, TSFCNV, TFDIFF, THRUPT, TMAXWC"),
            ],
            &[
                (TUNING, "TRGTTE, TRGCNV, TRGMBE, TRGLCV, XXXTTE, XXXCNV, XXXMBE, XXXLCV, XXXWFL"),
                (TUNING, "TRGFIP, TRGSFT, THIONX, TRWGHT"),
            ],
            &[
                (TUNING, "NEWTMX, NEWTMN, LITMAX, LITMIN, MXWSIT, MXWPIT, DDPLIM, DDSLIM, TRGDPR"),
                (TUNING, "XXXDPR, MNWRFP"),
            ],
        ],
    ),
    (
        "WELSPECS",
        &[&[
            (Used, "well, group, I, J, reference depth"),
            (Used, "preferred phase, drainage radius"),
            (Used, "inflow equation, closing, cross-flow, PVT table"),
            (Unsupported, "one average density in the well = SEG"),
            (Unsupported, "a region's pressure for reservoir rates = 0"),
            (Harmless("only a streamline simulator reads it"), "reserved, reserved"),
            (Unsupported, "another well model = STD"),
            (NEEDS_REFUSED, "polymer table"),
        ]],
    ),
    ("WEFAC", &[&[(Used, "well, efficiency"), (NEEDS_REFUSED, "use in a network")]]),
    (
        "WTEST",
        &[&[
            (Used, "well, interval, reasons, number of tests"),
            (Unsupported, "a start-up time = 0"),
        ]],
    ),
    (
        "WECON",
        &[&[
            (Used, "well, oil rate, gas rate, water cut, gas-oil ratio, water-gas ratio"),
            (Used, "workover, end of run, follow-on well, quantity"),
            (Used, "second water cut, second workover, gas-liquid ratio, liquid rate"),
            (NEEDS_REFUSED, "temperature"),
            (Used, "reservoir rate"),
        ]],
    ),
    (
        "CECON",
        &[&[
            (Used, "well, I, J, K1, K2, water cut, gas-oil ratio, water-gas ratio, workover"),
            (Used, "while stopped, oil rate, gas rate, follow-on well"),
        ]],
    ),
    (
        "COMPDAT",
        &[&[
            (Used, "well, I, J, K1, K2, status, saturation table, factor, diameter, Kh, skin"),
            (Used, "D-factor, direction, equivalent radius"),
        ]],
    ),
    ("WELTRAJ", &[&[(Used, "well, branch, X, Y, depth, measured depth")]]),
    (
        "COMPTRAJ",
        &[&[
            (Used, "well, branch, top, bottom, kind of depth, completion, status"),
            (Used, "saturation table, factor, diameter, Kh, skin, D-factor"),
        ]],
    ),
    ("WELPI", &[&[(Used, "well, productivity index")]]),
    ("CSKIN", &[&[(Used, "well, I, J, K1, K2, skin")]]),
    ("WDFAC", &[&[(Used, "well, D-factor")]]),
    ("WDFACCOR", &[&[(Used, "well, coefficient, power of permeability, power of porosity")]]),
    ("COMPORD", &[&[(Used, "well, order")]]),
    ("COMPLUMP", &[&[(Used, "well, I, J, K1, K2, completion")]]),
    ("WELOPEN", &[&[(Used, "well, status"), CONNECTIONS]]),
    ("WPIMULT", &[&[(Used, "well, multiplier"), CONNECTIONS]]),
    (
        "WELSEGS",
        &[
            &[
                (Used, "well, depth, length"),
                (STORAGE, "volume = 1e-5"),
                (Used, "increments, pressure losses"),
                (Warned("the phases flow at one speed"), "slip = HO"),
                (DRAWING, "X, Y"),
                (NEEDS_REFUSED, "wall area, heat capacity, conductivity"),
            ],
            &[
                (Used, "first, last, branch, outlet, length, depth, diameter, roughness, area"),
                (STORAGE, "volume"),
                (DRAWING, "X, Y"),
                (NEEDS_REFUSED, "wall area, heat capacity, conductivity"),
            ],
        ],
    ),
    (
        "COMPSEGS",
        &[
            &[(Used, "well")],
            &[
                (Used, "I, J, K, branch, start, end"),
                (NEEDS_REFUSED, "direction of a range"),
                (Unsupported, "a range of cells = none"),
                (Used, "depth"),
                (NEEDS_REFUSED, "length for heat"),
                (Used, "segment"),
            ],
        ],
    ),
    (
        "WSEGVALV",
        &[&[
            (Used, "well, segment, flow coefficient, area, length, diameter, roughness, pipe area"),
            (Used, "status, largest area"),
        ]],
    ),
    ("WSEGSICD", &[&[DEVICE, (Used, EMULSION), (Used, "scaling"), LARGEST_RATE, (Used, "status")]]),
    (
        "WSEGAICD",
        &[&[
            DEVICE,
            (Harmless("only a spiral device has an emulsion"), EMULSION),
            (Used, "scaling"),
            LARGEST_RATE,
            (Used, "rate exponent, viscosity exponent, status, oil, water, gas, oil, water, gas"),
            (Used, "density exponent"),
        ]],
    ),
    ("VFPPROD", &[&[(Used, "table, datum, rate, water ratio, gas ratio, THP, lift, units, BHP")]]),
    ("VFPINJ", &[&[(Used, "table, datum, rate, THP, units, BHP")]]),
    (
        "WCONPROD",
        &[&[
            (Used, "well, status, mode, oil, water, gas, liquid, reservoir rate, BHP"),
            (Used, "THP, VFP table, artificial lift"),
            (Unsupported, "a wet gas rate = none, a molar rate = none, a steam rate = none"),
            (Unsupported, "a pressure offset = none, a temperature offset = none"),
            (Unsupported, "a calorific rate = none, a combined rate = none, an NGL rate = none"),
        ]],
    ),
    (
        "WCONINJE",
        &[&[
            (Used, "well, phase, status, mode, rate, reservoir rate, BHP"),
            (Used, "THP, VFP table"),
            INJECTED_RATIO,
            (Unsupported, "gas in steam = 0"),
            MIXTURE,
            (Unsupported, "oil in steam = 0"),
        ]],
    ),
    (
        "WCONHIST",
        &[&[
            (Used, "well, status, mode, oil, water, gas"),
            (Used, "VFP table, artificial lift, observed THP"),
            (Used, "observed BHP"),
            (REPORT, "observed wet gas, observed NGL"),
        ]],
    ),
    (
        "WCONINJH",
        &[&[
            (Used, "well, phase, status, rate, observed BHP"),
            (Used, "observed THP, VFP table"),
            INJECTED_RATIO,
            MIXTURE,
            (Used, "mode"),
        ]],
    ),
    ("WHISTCTL", &[&[(Used, "mode, end of run")]]),
    ("WELTARG", &[&[(Used, "well, mode, value")]]),
    ("WTMULT", &[&[(Used, "well, target, factor, report steps")]]),
    ("FBHPDEF", &[&[(Used, "producers, injectors")]]),
    ("GRUPTREE", &[&[(Used, "group, parent")]]),
    ("GEFAC", &[&[(Used, "group, efficiency"), (NEEDS_REFUSED, "use in a network")]]),
    (
        "GCONPROD",
        &[&[
            (Used, "group, mode, oil, water, gas, liquid, action, follows its parent"),
            (Used, "guide rate, kind of guide rate, action on water, action on gas"),
            (Used, "action on liquid, reservoir rate"),
            (Unsupported, "balancing by pressure = none, a wet gas rate = none"),
            (Unsupported, "a calorific rate = none, balancing of gas = none"),
            (Unsupported, "balancing of water = none, a combined rate = none"),
            (NEEDS_REFUSED, "action on the combined rate"),
        ]],
    ),
    (
        "GCONINJE",
        &[&[
            (Used, "group, phase, mode, rate, reservoir rate, reinjection, voidage replacement"),
            (Used, "follows its parent, guide rate, kind of guide rate"),
            (Used, "group to reinject, group to replace"),
            (Unsupported, "a wet gas rate = none"),
        ]],
    ),
    (
        "GECON",
        &[&[
            (
                Used,
                "group, oil rate, gas rate, water cut, gas-oil ratio, water-gas ratio, workover",
            ),
            (Used, "end of run"),
            (Unsupported, "a limit on open wells = none"),
        ]],
    ),
    ("GRUPTARG", &[&[(Used, "group, quantity, value")]]),
    ("GCONSUMP", &[&[(Used, "group, fuel, import"), (NEEDS_REFUSED, "node of a network")]]),
    ("GCONSALE", &[&[(Used, "group, target, greatest rate, least rate, procedure")]]),
    (
        "GUIDERAT",
        &[&[
            (Used, "interval, phase, A, B, C, D, E, F, may increase, damping"),
            (Unsupported, "free gas alone = NO"),
            (Used, "least guide rate"),
        ]],
    ),
    ("WGRUPCON", &[&[(Used, "well, follows its group, guide rate, kind of guide rate, factor")]]),
];
