//! Keywords with no effect on the results: reports, dimensions, and the tuning of other programs.

use super::Data;

pub(super) const IGNORED: &[(Data, &str)] = &[
    (Data::NOTHING, "EXCEL LOTUS NARROW NMESSAGE OFM RUNSUM SEPARATE"),
    (
        Data::NOTHING,
        "AITS AITSOFF BIGMODEL BLACKOIL BPARA CART DIMPLICT ECHO ENDDYN ENDFIN FILLEPS \
         FMTHMD FMTIN FULLIMP GETGLOB IMPLICIT INIT INSPEC MONITOR MULTIN MULTOUTS \
         NOCASC NOECHO NOGGF NOHYST NOINSPEC NOMONITO NORSSPEC NOWARN NOWARNEP RPTCPL \
         RPTRUNSP RSSPEC SIMULATE UNCODHMD UNIFIN UNIFOUTS UNIFSAVE WARN \
         ZIPP2OFF",
    ),
    (
        Data::Mnemonics(|_, _| Ok(())),
        "GDORIENT OUTSOL RPTGRID RPTGRIDL RPTINIT RPTPRINT RPTPROPS RPTREGS RPTSMRY",
    ),
    // The sizes of another program's arrays.
    (
        Data::Unread,
        "ACTDIMS ACTPARAM BPIDIMS DISPDIMS DYNRDIMS FAULTDIM GDIMS HMDIMS MEMORY NRSOUT \
         NUMRES PEDIMS PIMTDIMS PINTDIMS REGDIMS RIVRDIMS RPTHMD SCDPDIMS SMRYDIMS UDADIMS \
         UDQDIMS UDTDIMS VFPIDIMS VFPPDIMS WELLDIMS WSEGDIMS",
    ),
    // Its solver, its messages and its files.
    (
        Data::Unread,
        "CPR CVCRIT DEBUG DEBUG3 DOMAINS EPSDBGS EPSDEBUG EXTRAPMS FORMFEED GCONTOL GRIDFILE \
         LICENSES MATCORR MESSAGE MESSAGES MESSOPTS MESSSRVC MINNPCOL MSGFILE MULTREAL NEXTSTPL \
         NNEWTF NOHMD NOHMO NSTACK NUPCOL PARALLEL PARAOPTS PSPLITX RIVDEBUG SAMG SAVE SOLVDIMS \
         SOLVDIRS SUMTHIN TIGHTEN TIGHTENP TSCRIT TUNINGDP TUNINGH TUNINGL TUNINGS VEDEBUG \
         VFPCHK VFPTABL WELDEBUG WLIMTOL WSEGITER WSEGSOLV ZIPPY2",
    ),
    // Further reports.
    (
        Data::Unread,
        "BOUNDARY DATUM DATUMR DATUMRX FIPOWG FIPSEP PMAX RPTHMG RPTHMW RPTISOL WELEVNT WPOTCALC",
    ),
    // Data for options that only a refused keyword turns on.
    (
        Data::Unread,
        "ENDNUM HYSTCHCK RTEMP RTEMPA RTEMPVD SALINITY STCOND TEMPI TEMPVD WHTEMP WINJTEMP WTEMP",
    ),
];

/// Switches of ECLIPSE that have no effect here, each with what its warning says.
pub(super) const WARNED: &[(&str, Data, &str)] = &[
    (
        "in ECLIPSE some of its switches change the results",
        Data::Unread,
        "OPTIONS OPTIONS3 PETOPTS",
    ),
    (
        "tracers only follow their component, start from one table, and come only from wells",
        Data::Unread,
        "AQANTRC PARTTRAC TNUMxxx TRACERKM TRACERKP TRACITVD TRACTVD TRADSxxx TRDCYxxx TRDIFxxx \
         TRDISxxx TRKPFxxx TRNHDxxx TRROCK",
    ),
    ("every line is read from its start to its end", Data::Unread, "COLUMNS"),
    ("there is no network to balance", Data::Unread, "NETBALAN"),
    ("every step is fully implicit", Data::Unread, "DIMPES IMPES"),
];
