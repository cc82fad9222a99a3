//! The items of the keywords that come before the schedule.

use super::Declaration;
use super::Role::{self, *};

const SIZE: Role = Harmless("it sizes another program's arrays");
const COMPOSITIONAL: Role = Harmless("only a compositional simulator reads it");
const NEEDS_REFUSED: Role = Harmless("it acts only with keywords that are refused");

const FLOW_SWITCHES: &str = "wetting-phase correction, scaled capillary curve, extended krw";
const BOX: (Role, &str) = (Used, "I1, I2, J1, J2, K1, K2");
const OWN_TABLES: &str =
    "tables of its own for a connection = none, tables of its own for a connection = none";

pub(super) const DECLARATIONS: &[Declaration] = &[
    ("INCLUDE", &[&[(Used, "file")]]),
    ("PATHS", &[&[(Used, "alias, folder")]]),
    ("FILEUNIT", &[&[(Used, "units")]]),
    ("DIMENS", &[&[(Used, "NX, NY, NZ")]]),
    ("SPECGRID", &[&[(Used, "NX, NY, NZ, reservoirs, radial")]]),
    (
        "TABDIMS",
        &[&[
            (Used, "saturation tables, PVT tables"),
            (SIZE, "NSSFUN, NPPVT, NTFIP, NRPVT, NRVPVT, NTENDP"),
            (COMPOSITIONAL, "NMEOSR, NMEOSS"),
            (SIZE, "MXNFLX, MXNTHR"),
            (Used, "rock tables"),
            (SIZE, "MXNPMR"),
            (COMPOSITIONAL, "NTABKT, NTALPHA, NASPKDAM, NASPREWG, NASPVISO, unused, MCASPP"),
            (COMPOSITIONAL, "MRASPP, MXRATF, MXNKVT, reserved, reserved"),
        ]],
    ),
    ("EQLDIMS", &[&[(Used, "regions"), (SIZE, "NDPRVD, NDRXVD, NTTRVD, NSTRVD")]]),
    (
        "AQUDIMS",
        &[&[
            (SIZE, "MXNAQN, MXNAQC"),
            (Used, "influence tables"),
            (SIZE, "NRIFTB, NANAQU, NCAMAX, MXNALI, MXAAQL"),
        ]],
    ),
    (
        "ENDSCALE",
        &[&[
            (NEEDS_REFUSED, "directional, irreversible"),
            (SIZE, "NTENDP, NSENDP"),
            (COMPOSITIONAL, "combination with temperature"),
        ]],
    ),
    ("EQLOPTS SATOPTS", &[&[(Used, "option, option, option, option")]]),
    (
        "GRIDUNIT",
        &[&[
            (Used, "unit"),
            (Warned("MAPAXES still places the grid on the map"), "map coordinates"),
        ]],
    ),
    (
        "GRIDOPTS",
        &[&[
            (Harmless("MULTX- and its kin are always read"), "negative multipliers"),
            (Used, "multiplier regions"),
            (NEEDS_REFUSED, "pinch-out regions"),
        ]],
    ),
    (
        "COORDSYS",
        &[&[
            (Used, "K1, K2, circle"),
            (Harmless("there is only one reservoir"), "joining, reservoir below, reservoir above"),
        ]],
    ),
    ("TOLCRIT", &[&[(Used, "relative permeability")]]),
    ("MAPUNITS", &[&[(Used, "unit")]]),
    ("MAPAXES", &[&[(Used, "X1, Y1, X2, Y2, X3, Y3")]]),
    ("PINCH", &[&[(Used, "thickness, gaps, largest gap, transmissibility, multiplier")]]),
    ("MINPV MINPORV", &[&[(Used, "pore volume")]]),
    (
        "NNC",
        &[&[
            (Used, "I1, J1, K1, I2, J2, K2, transmissibility"),
            (Unsupported, OWN_TABLES),
            (Unsupported, OWN_TABLES),
            (NEEDS_REFUSED, "face, face, diffusivity, conductivity, area, permeability"),
        ]],
    ),
    (
        "EDITNNC EDITNNCR",
        &[&[
            (Used, "I1, J1, K1, I2, J2, K2, value"),
            (Unsupported, OWN_TABLES),
            (Unsupported, OWN_TABLES),
            (NEEDS_REFUSED, "face, face, diffusivity"),
        ]],
    ),
    ("MULTREGT", &[&[(Used, "region, region, multiplier, axes, connections, region array")]]),
    ("INRAD OUTRAD", &[&[(Used, "radius")]]),
    ("THPRESFT", &[&[(Used, "fault, pressure")]]),
    ("IMPORT GDFILE", &[&[(Used, "file"), (Harmless("the file's first bytes tell"), "formatted")]]),
    ("FAULTS", &[&[(Used, "fault"), BOX, (Used, "face")]]),
    ("MULTFLT", &[&[(Used, "fault, multiplier"), (NEEDS_REFUSED, "multiplier of diffusion")]]),
    ("BOX", &[&[BOX]]),
    ("EQUALS ADD MULTIPLY MINVALUE MAXVALUE", &[&[(Used, "array, value"), BOX]]),
    ("COPY", &[&[(Used, "source, array"), BOX]]),
    ("OPERATE", &[&[(Used, "array"), BOX, (Used, "formula, source, a, b")]]),
    ("EQUALREG ADDREG MULTIREG", &[&[(Used, "array, value, region, region array")]]),
    ("COPYREG", &[&[(Used, "source, array, region, region array")]]),
    ("OPERATER", &[&[(Used, "array, region, formula, source, a, b, region array")]]),
    ("MULTREGP", &[&[(Used, "region, multiplier, region array")]]),
    ("DENSITY GRAVITY", &[&[(Used, "oil, water, gas")]]),
    (
        "PVTW PVCDO",
        &[&[(Used, "pressure, volume factor, compressibility, viscosity, viscosibility")]],
    ),
    (
        "RSCONST RSCONSTT",
        &[&[(Used, "Rs"), (Harmless("it only says where ECLIPSE would stop"), "bubble point")]],
    ),
    (
        "ROCK",
        &[&[
            (Used, "pressure, compressibility"),
            (Unsupported, "compressibility of the grains = 0, compressibility of the bulk = 0"),
            (Unsupported, "a reference porosity = 0, Poisson's ratio = 0"),
        ]],
    ),
    (
        "ROCKCOMP",
        &[&[
            (Used, "model, tables"),
            (Unsupported, "compaction by water = NO, transmissibility from porosity"),
            (NEEDS_REFUSED, "Carman-Kozeny exponent"),
        ]],
    ),
    ("ROCKOPTS", &[&[(Used, "stress, reference, region array"), (NEEDS_REFUSED, "initial curve")]]),
    (
        "EHYSTR",
        &[&[
            (Used, "curvature, model, exponent of the wetting phase, trapping modifier, curves"),
            (Unsupported, "new scanning curves after a second reversal = RETR"),
            (Harmless("it acts only with MOBILE, which is refused"), "curves for mobile fluid"),
            (Unsupported, "gas as the phase that wets oil = OIL"),
            (COMPOSITIONAL, "Baker's oil, Baker's gas, Baker's water, threshold saturation"),
            (Warned("the scanning curves are Killough's own"), FLOW_SWITCHES),
        ]],
    ),
    ("SCALECRS", &[&[(Used, "three points")]]),
    (
        "EQUIL",
        &[&[
            (Used, "datum, pressure, water contact, its Pc, gas contact, its Pc"),
            (Used, "Rs table, Rv table, slices"),
            (COMPOSITIONAL, "kind of composition, saturation pressure at the contact"),
            (NEEDS_REFUSED, "table of water in gas"),
        ]],
    ),
    (
        "TRACERS",
        &[&[
            (SIZE, "oil tracers, water tracers, gas tracers, environmental tracers"),
            (Warned("tracers take first-order upwind steps"), "diffusion control = NODIFF"),
            (
                Harmless("it tunes another program's solver"),
                "most iterations, fewest iterations, nonlinear, linear tightening, nonlinear tightening, factor, factors",
            ),
        ]],
    ),
    (
        "TRACER",
        &[&[
            (Used, "tracer, phase, unit"),
            (
                Warned("a tracer stays with its component"),
                "solution phase, partition tables = none, adsorbing phase",
            ),
        ]],
    ),
    (
        "WTRACER",
        &[&[
            (Used, "well, tracer, concentration"),
            (
                Warned("the concentration is that of item 3"),
                "cumulative factor = 0, producing group",
            ),
        ]],
    ),
    ("THPRES", &[&[(Used, "region, region, pressure")]]),
    (
        "AQUFETP",
        &[&[
            (Used, "aquifer, datum, pressure, volume, compressibility, productivity, PVT table"),
            (NEEDS_REFUSED, "salt, temperature"),
        ]],
    ),
    (
        "AQUCT",
        &[&[
            (Used, "aquifer, datum, pressure, permeability, porosity, compressibility, radius"),
            (Used, "thickness, angle, PVT table, influence table"),
            (NEEDS_REFUSED, "salt, temperature"),
        ]],
    ),
    (
        "AQUFET",
        &[&[
            (Used, "datum, pressure, volume, compressibility, productivity, PVT table"),
            BOX,
            (Used, "face"),
            (NEEDS_REFUSED, "salt"),
        ]],
    ),
    ("AQUFLUX", &[&[(Used, "aquifer, flux"), (NEEDS_REFUSED, "salt, temperature, pressure")]]),
    (
        "AQUNUM",
        &[&[
            (Used, "aquifer, I, J, K, area, length, porosity, permeability, depth, pressure"),
            (Used, "PVT table, saturation table"),
        ]],
    ),
    (
        "AQUCON",
        &[&[
            (Used, "aquifer"),
            BOX,
            (Used, "face, multiplier, area, interior"),
            (NEEDS_REFUSED, "VEFRAC, VEFRACP"),
        ]],
    ),
    ("BCCON", &[&[(Used, "boundary"), BOX, (Used, "face")]]),
    (
        "BC",
        &[&[BOX, (Used, "kind, face, component, rate, pressure"), (NEEDS_REFUSED, "temperature")]],
    ),
    (
        "BCPROP",
        &[&[
            (Used, "boundary, kind, component, rate, pressure"),
            (NEEDS_REFUSED, "temperature"),
            (Unsupported, "a mechanical condition = NONE"),
        ]],
    ),
    ("SOURCE", &[&[(Used, "I, J, K, component, rate"), (NEEDS_REFUSED, "heat rate, temperature")]]),
    ("AQUANCON", &[&[(Used, "aquifer"), BOX, (Used, "face, coefficient, multiplier, interior")]]),
];
