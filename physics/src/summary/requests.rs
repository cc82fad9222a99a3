//! The vectors that a deck asks for by name.

use super::owners::{self, Owner, WellParts, is_named};
use super::{Entity, Kind, Scope, Summary, Vector};
use crate::case::{Case, Request};
use std::cell::LazyCell;
use std::collections::HashSet;

/// The keywords of the SUMMARY section that stand for several vectors.
pub const SETS: [(&str, &str); 5] = [
    (
        "ALL",
        "FAQR FAQT FGIP FGIPG FGIPL FGIR FGIT FGOR FGPR FGPT FOIP FOIPG FOIPL FOIR FOIT FOPR FOPT FPR FVIR \
         FVIT FVPR FVPT FWCT FWGR FWIP FWIR FWIT FWPR FWPT GGIR GGIT GGOR GGPR GGPT GOIR GOIT GOPR GOPT GVIR \
         GVIT GVPR GVPT GWCT GWGR GWIR GWIT GWPR GWPT WBHP WGIR WGIT WGLIR WGOR WGPR WGPT WOIR WOIT WOPR WOPT \
         WPI WTHP WVIR WVIT WVPR WVPT WWCT WWGR WWIR WWIT WWPR WWPT AAQR AAQT AAQP",
    ),
    ("DATE", "DAY MONTH YEAR"),
    (
        "PERFORMA",
        "ELAPSED MLINEARS MSUMLINS MSUMNEWT NEWTON NLINEARS NLINSMAX NLINSMIN TCPU TCPUDAY TCPUTS TELAPLIN TIMESTEP",
    ),
    (
        "FMWSET",
        "FMWPT FMWPR FMWPA FMWPG FMWPO FMWPS FMWPV FMWPP FMWIT FMWIN FMWIA FMWIG FMWIS FMWIV FMWIP",
    ),
    (
        "GMWSET",
        "GMWPT GMWPR GMWPA GMWPG GMWPO GMWPS GMWPV GMWPP GMWIT GMWIN GMWIA GMWIG GMWIS GMWIV GMWIP",
    ),
];

impl Summary {
    /// Finds the owners of each request, and notes those requests that have none.
    pub(super) fn take_requests(&mut self, case: &Case) {
        let (parts, mut seen) = (LazyCell::new(|| WellParts::of(case)), HashSet::new());
        for (place, request) in case.reporting.requests.iter().enumerate() {
            let Some((kind, tail)) = self.kind(&request.mnemonic) else { continue };
            let owners = match kind.entity.is_on_request() {
                true => owners::picked(case, &parts, kind.entity, tail, request),
                false => self.standing_owners(kind, request),
            };
            if owners.is_empty()
                && (request.name.is_some() || !request.numbers.is_empty() || !tail.is_empty())
            {
                self.unmatched.push(place);
            }
            let new = owners
                .into_iter()
                .filter(|it| seen.insert((kind.entity, kind.mnemonic(), it.name.clone())));
            self.asked.extend(new.map(|owner| (request.mnemonic.clone(), owner)));
        }
    }

    fn standing_owners(&self, kind: Kind, request: &Request) -> Vec<Owner> {
        let is_picked = |owner: &&Owner| {
            let is_numerical = kind.definition.scope == Scope::NumericalAquifers;
            owner.entity == kind.entity
                && (owner.entity != Entity::Aquifer || owner.is_numerical_aquifer == is_numerical)
                && (request.numbers.is_empty() || request.numbers == owner.numbers)
                && owner.name.as_deref().is_none_or(|name| is_named(request, name))
        };
        let mut owners = Vec::from_iter(self.owners.iter().filter(is_picked).cloned());
        if kind.entity == Entity::Group && request.name.as_deref() == Some("FIELD") {
            owners.push(Owner::new(Entity::Group, 0, "FIELD", &[]));
        }
        owners
    }

    /// Of any mnemonic that the case knows, a tracer's or a UDQ's too, with its tail.
    pub(super) fn kind<'a>(&self, mnemonic: &'a str) -> Option<(Kind, &'a str)> {
        let of_tracer =
            |entity| self.tracers.iter().flat_map(move |it| Kind::of_tracer(entity, it.name));
        let mut traced = Entity::ALL
            .into_iter()
            .flat_map(of_tracer)
            .filter(|it| it.definition.scope != Scope::Udq);
        let udq = || Kind::of_udq(mnemonic).filter(|&kind| self.udq(kind).is_some());
        Kind::with_tail(mnemonic)
            .or_else(|| Some((traced.find(|it| it.mnemonic() == mnemonic).or_else(udq)?, "")))
    }

    /// In the deck's order.
    pub fn asked(&self) -> impl Iterator<Item = Vector> {
        self.asked
            .iter()
            .filter_map(|(mnemonic, owner)| Some(self.bind(self.kind(mnemonic)?.0, owner)))
    }

    /// The places of the requests that name no owner of the case.
    pub fn unmatched(&self) -> &[usize] {
        &self.unmatched
    }
}
