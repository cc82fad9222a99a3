//! The arrays of a restart file that have an entry for each group, well and connection.

use super::fitted_names;
use super::records::Arrays;
use super::well_records::{ConnectionRecord, GroupRecord, WellRecord};
use permea_decks::records::restart_items::{
    INJECTED, NO_LIMIT, OWN_FEATURES, RATES, TOTALS, connection, group, intehead, well,
};
use permea_physics::case::{GAS, OIL, RateKind, WATER, Well};
use permea_physics::report::{Volumes, WellMode};
use permea_physics::summary::eclipse_control;
use permea_physics::units::Quantity::*;
use permea_physics::units::UnitSystem;
use std::collections::BTreeMap;
use std::io;

pub(super) struct Wells<'a> {
    wells: &'a [WellRecord],
    groups: &'a [GroupRecord],
    units: UnitSystem,
    most_connections: usize,
    /// By group, the numbers of its wells or of its groups.
    members: Vec<Vec<usize>>,
    most_members: usize,
    arrays: BTreeMap<&'static str, Vec<f64>>,
}

impl<'a> Wells<'a> {
    pub fn new(wells: &'a [WellRecord], groups: &'a [GroupRecord], units: UnitSystem) -> Self {
        let mut members = vec![Vec::new(); groups.len()];
        (1..).zip(wells).for_each(|(number, well)| members[well.group].push(number));
        (0..).zip(groups).for_each(|(number, group)| {
            group.parent.into_iter().for_each(|it| members[it].push(number))
        });
        let most_connections = wells.iter().map(|well| well.connections.len()).max().unwrap_or(0);
        let most_members = members.iter().map(Vec::len).max().unwrap_or(0);
        Self {
            wells,
            groups,
            units,
            most_connections,
            members,
            most_members,
            arrays: BTreeMap::new(),
        }
    }

    fn width(&self, array: &str) -> usize {
        let width = intehead::ENTRIES.iter().find(|it| it.0 == array).map_or(0, |it| it.2);
        width + if array == "IGRP" { self.most_members } else { 0 }
    }

    /// For INTEHEAD.
    pub fn sizes(&self) -> Vec<(usize, usize)> {
        let counts = [
            (intehead::WELLS, self.wells.len()),
            (intehead::MOST_CONNECTIONS, self.most_connections),
            (intehead::GROUPS, self.groups.len().saturating_sub(1)),
            (intehead::MOST_MEMBERS, self.most_members),
            (intehead::GROUP_ENTRIES, self.groups.len()),
        ];
        intehead::ENTRIES.iter().map(|it| (it.1, self.width(it.0))).chain(counts).collect()
    }

    fn set(
        &mut self,
        array: &'static str,
        entry: usize,
        items: impl IntoIterator<Item = (usize, f64)>,
    ) {
        let count = match &array[1..] {
            "GRP" => self.groups.len(),
            "WEL" => self.wells.len(),
            _ => self.wells.len() * self.most_connections,
        };
        let width = self.width(array);
        let values = self.arrays.entry(array).or_insert_with(|| vec![0.0; count * width]);
        items.into_iter().for_each(|(place, value)| values[entry * width + place] = value);
    }

    /// From 1. The field comes last.
    fn group_number(&self, group: usize) -> usize {
        if group == 0 { self.groups.len() } else { group }
    }

    /// In the order of [`RATES`], and negative for injection.
    fn rates(&self, rate: &Volumes) -> [f64; 5] {
        let [oil, water, gas] = [OIL, WATER, GAS].map(|c| rate.produced[c] - rate.injected[c]);
        let rates =
            [oil, water, gas, oil + water, rate.reservoir_produced - rate.reservoir_injected];
        std::array::from_fn(|k| self.units.to_deck(RATES[k].1, rates[k]))
    }

    /// `kind` picks the places of a well, a group or a connection.
    fn totals(&self, mut total: Volumes, kind: usize) -> Vec<(usize, f64)> {
        let listed = TOTALS.into_iter().filter(|it| it.2[kind] > 0);
        listed
            .map(|(_, quantity, places, of)| {
                (places[kind], self.units.to_deck(quantity, *of(&mut total)))
            })
            .collect()
    }

    pub fn write(mut self, out: &mut Arrays) -> io::Result<()> {
        if self.wells.is_empty() {
            return Ok(());
        }
        self.groups.iter().enumerate().for_each(|(index, group)| self.add_group(index, group));
        self.wells.iter().enumerate().for_each(|(index, well)| self.add_well(index, well));
        let groups = self.groups[1..].iter().chain(&self.groups[..1]).map(|it| it.name.as_str());
        let names = [
            fitted_names(groups, 8),
            fitted_names(self.wells.iter().map(|it| it.name.as_str()), 8),
        ];
        for array in "IGRP SGRP XGRP ZGRP IWEL SWEL XWEL ZWEL ICON SCON XCON".split(' ') {
            match (&array[..1], self.arrays.get(array)) {
                ("Z", _) => {
                    let entry = |name: &'_ String| {
                        (0..self.width(array))
                            .map(|k| if k == 0 { name.clone() } else { String::new() })
                            .collect::<Vec<_>>()
                    };
                    out.texts(
                        array,
                        &Vec::from_iter(names[usize::from(array == "ZWEL")].iter().flat_map(entry)),
                    )?
                }
                ("I", values) => out.integers(
                    array,
                    &Vec::from_iter(values.into_iter().flatten().map(|&it| it as i32)),
                )?,
                ("S", Some(values)) => out.reals(array, values)?,
                (_, Some(values)) => out.doubles(array, values)?,
                (_, None) => {}
            }
        }
        let inputs = || self.wells.iter().filter_map(|well| well.input.as_deref());
        let features = [
            ("segments", inputs().any(|it| it.tubing.is_some())),
            (
                "economic limits",
                inputs().any(|it| it.economic_limits.is_some() || !it.connection_limits.is_empty()),
            ),
            ("well tests", inputs().any(|it| it.test.0.is_some())),
            ("limits of groups", self.groups.iter().any(|it| it.has_limits)),
        ];
        let features = Vec::from_iter(features.into_iter().filter(|it| it.1).map(|it| it.0));
        if features.is_empty() { Ok(()) } else { out.texts(OWN_FEATURES, &features) }
    }

    fn add_group(&mut self, index: usize, GroupRecord { parent, flows, .. }: &GroupRecord) {
        let (entry, end, members) =
            (self.group_number(index) - 1, self.most_members, self.members[index].clone());
        let is_node = self.groups.iter().any(|group| group.parent == Some(index));
        let parent = parent.map_or(0, |parent| self.group_number(parent));
        let own = [
            (end, members.len()),
            (end + group::IS_NODE, is_node.into()),
            (end + group::PARENT, parent),
        ];
        self.set(
            "IGRP",
            entry,
            members.into_iter().enumerate().chain(own).map(|(place, it)| (place, it as f64)),
        );
        let limits = group::LIMITS.map(|place| (place, NO_LIMIT));
        self.set("SGRP", entry, limits.into_iter().chain([(group::EFFICIENCY, flows.efficiency)]));
        let Volumes { produced, injected, reservoir_produced, .. } = flows.rate;
        let [oil, water, gas, _, reservoir] =
            self.rates(&Volumes { produced, reservoir_produced, ..Volumes::default() });
        let [_, injected_water, injected_gas, ..] =
            self.rates(&Volumes { produced: injected, ..Volumes::default() });
        let rates =
            [oil, water, gas, reservoir, 0.0, injected_water, injected_gas].into_iter().enumerate();
        self.set("XGRP", entry, rates.chain(self.totals(flows.total, 1)));
    }

    fn add_well(
        &mut self,
        index: usize,
        record @ WellRecord { head, report, connections, .. }: &WellRecord,
    ) {
        let (units, layer) =
            (self.units, |at: Option<&ConnectionRecord>| at.map_or(0, |at| at.cell[2] + 1));
        let kind = INJECTED
            .iter()
            .position(|&phase| Some(phase) == record.injects)
            .map_or(1, |place| place + 2);
        let place =
            [head[0] + 1, head[1] + 1, layer(connections.first()), layer(connections.last())];
        let counts = [
            (well::CONNECTIONS, connections.len()),
            (well::GROUP, self.group_number(record.group)),
            (well::TYPE, kind),
        ];
        self.set(
            "IWEL",
            index,
            (well::HEAD..).zip(place).chain(counts).map(|(place, it)| (place, it as f64)),
        );
        let status = [1.0, 0.0, -1000.0][record.status as usize];
        self.set(
            "IWEL",
            index,
            [(well::STATUS, status), (well::CONTROL, eclipse_control(report.mode.code()))],
        );
        let pressures = [(well::THP, report.thp), (well::BHP, report.bhp)]
            .map(|(place, it)| (place, units.to_deck(Pressure, it)));
        let rates = self.rates(&report.flows.rate).into_iter().enumerate();
        self.set("XWEL", index, rates.chain(pressures).chain(self.totals(report.flows.total, 0)));
        if let Some(input) = &record.input {
            self.add_controls(index, input);
        }
        for (number, ConnectionRecord { cell, axis, open, report, shape }) in
            connections.iter().enumerate()
        {
            let entry = index * self.most_connections + number;
            let whole = [
                (connection::NUMBER, number + 1),
                (connection::STATUS, (*open).into()),
                (connection::COMPLETION, report.completion),
                (connection::DIRECTION, axis + 1),
            ];
            let whole = (connection::CELL..).zip(cell.map(|index| index + 1)).chain(whole);
            self.set("ICON", entry, whole.map(|(place, it)| (place, it as f64)));
            let real = [
                (connection::FACTOR, Transmissibility, report.factor),
                (connection::DEPTH, Length, report.depth),
                (connection::DIAMETER, Length, shape[0]),
                (connection::PERMEABILITY_THICKNESS, PermeabilityThickness, shape[1]),
                (connection::SKIN, Dimensionless, shape[2]),
            ];
            self.set(
                "SCON",
                entry,
                real.map(|(place, quantity, it)| (place, units.to_deck(quantity, it))),
            );
            if record.input.is_some() {
                let [oil, water, gas, _, reservoir] = self.rates(&report.flows.rate);
                let rest = [
                    (connection::PRESSURE, units.to_deck(Pressure, report.pressure)),
                    (connection::RESERVOIR_RATE, reservoir),
                ];
                self.set(
                    "XCON",
                    entry,
                    (0..)
                        .zip([oil, water, gas])
                        .chain(rest)
                        .chain(self.totals(report.flows.total, 2)),
                );
            }
        }
    }

    fn add_controls(
        &mut self,
        index: usize,
        input @ Well { control, wellhead, observed, .. }: &Well,
    ) {
        let units = self.units;
        let limit = |(place, quantity, value): (usize, _, Option<f64>)| {
            (place, value.map_or(NO_LIMIT, |it| units.to_deck(quantity, it)))
        };
        let rate = |kind| match (observed, kind) {
            (Some(observed), RateKind::Surface(phase)) => Some(observed.rates[phase as usize]),
            _ => control.rates.iter().find(|it| it.kind == kind).map(|it| it.rate),
        };
        let rates = (0..).zip(RATES).map(|(place, (kind, quantity))| (place, quantity, rate(kind)));
        let others = [
            (well::THP_LIMIT, Pressure, wellhead.thp),
            (well::BHP_LIMIT, Pressure, Some(control.bhp)),
            (well::DATUM, Length, input.reference_depth),
            (well::LIFT, Dimensionless, Some(wellhead.artificial_lift)),
            (well::EFFICIENCY, Dimensionless, Some(input.efficiency)),
            (well::HISTORY_BHP, Pressure, observed.and_then(|it| it.bhp)),
        ];
        self.set("SWEL", index, rates.chain(others).map(limit));
        let target =
            control.rates.first().map_or(WellMode::Bhp, |limit| WellMode::Rate(limit.kind));
        let target = observed.map_or(0.0, |_| eclipse_control(target.code()));
        let whole = [
            (well::VFP_TABLE, wellhead.table as f64),
            (well::CROSS_FLOW, input.cross_flow.into()),
            (well::HISTORY_CONTROL, target),
        ];
        self.set("IWEL", index, whole);
    }
}
