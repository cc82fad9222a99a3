//! The fine level of iSchur, M_F (equation 3.5): its set-up (algorithm 1) and use (algorithm 2).

use super::Ischur;
use super::complement::{Complement, fetch_blocks};
use super::decomposition::{Decomposition, Subdomain};
use super::partial_lu::{Levels, PartialLu, Source, ZERO};
use crate::SolverError;
use crate::parallel::Parts;
use crate::precondition::Preconditioner;
use crate::sparse::{GlobalIndices, Matrix, Pattern};
use std::array::from_fn;
use std::sync::Arc;

pub(super) struct IncompleteSchur<const N: usize> {
    parts: Arc<Decomposition>,
    locals: Vec<Local<N>>,
    pub(super) complement: Complement<N>,
}

struct Local<const N: usize> {
    /// L_J, U_J, B_J, C_J and F_J.
    interior: PartialLu<N>,
    /// ILU(k_Γ) of S̃ on the extended interface (equation 3.10).
    interface: PartialLu<N>,
    /// By node of the extended subdomain.
    x: Vec<[f64; N]>,
}

impl<const N: usize> IncompleteSchur<N> {
    pub(super) fn new(settings: &Ischur, pattern: &Pattern, parts: Arc<Decomposition>) -> Self {
        let globals = GlobalIndices::new(pattern);
        let interiors = eliminate_interiors(settings, pattern, &globals, &parts);
        let products = interiors.iter().zip(&parts.subdomains).flat_map(|(interior, subdomain)| {
            interior.product().map(|(i, j, _)| [i, j].map(|place| subdomain.nodes[place]))
        });
        let complement = Complement::new(pattern, &globals, &parts.on_interface, products);
        let interfaces = parts.map(|subdomain| {
            let nodes = &subdomain.nodes[subdomain.interior..];
            PartialLu::ilu(nodes.len(), settings.interface_fill, |row| {
                complement.row(nodes[row] as usize).filter_map(|(global, source)| {
                    Some((
                        parts.place(subdomain, globals.column(global)?)? - subdomain.interior,
                        source,
                    ))
                })
            })
        });
        let local = |((interior, interface), subdomain): (_, &Subdomain)| Local {
            interior,
            interface,
            x: vec![[0.0; N]; subdomain.nodes.len()],
        };
        let locals =
            interiors.into_iter().zip(interfaces).zip(&parts.subdomains).map(local).collect();
        Self { parts, locals, complement }
    }

    /// Each subdomain's values on its own interface, each with its node.
    fn own_interfaces(&self) -> impl Iterator<Item = (usize, [f64; N])> {
        self.parts.subdomains.iter().zip(&self.locals).flat_map(|(subdomain, local)| {
            let places = subdomain.own_interface..subdomain.nodes.len();
            places.map(|place| (subdomain.nodes[place] as usize, local.x[place]))
        })
    }

    /// z_Γ = r_Γ − Σ B_J L_J⁻¹ r_J, on the ghosts too.
    fn condense(&mut self, pattern: &Pattern, r: &[[f64; N]], z: &mut [[f64; N]]) {
        self.parts.for_each(&mut self.locals, |subdomain, Local { interior, x, .. }| {
            gather(&mut x[..subdomain.interior], &subdomain.nodes, r);
            x[subdomain.interior..].fill([0.0; N]);
            interior.forward(x);
        });
        z[pattern.row_count()..].fill([0.0; N]);
        self.own_interfaces().for_each(|(node, _)| z[node] = r[node]);
        for (subdomain, local) in self.parts.subdomains.iter().zip(&self.locals) {
            for (&node, x) in subdomain.nodes.iter().zip(&local.x).skip(subdomain.interior) {
                z[node as usize] = from_fn(|k| z[node as usize][k] + x[k]);
            }
        }
        pattern.halo().add_to_owners(N, z.as_flattened_mut());
        pattern.halo().exchange(N, z.as_flattened_mut());
    }

    /// z_Γ ← Σ T_J S̃_J⁻¹ R_J z_Γ: restricted additive Schwarz (equation 3.11).
    fn solve_interface(&mut self, pattern: &Pattern, z: &mut [[f64; N]]) {
        self.parts.for_each(&mut self.locals, |subdomain, Local { interface, x, .. }| {
            let x = &mut x[subdomain.interior..];
            gather(x, &subdomain.nodes[subdomain.interior..], z);
            interface.forward(x);
            interface.backward(x);
        });
        self.own_interfaces().for_each(|(node, x)| z[node] = x);
        pattern.halo().exchange(N, z.as_flattened_mut());
    }

    /// z_J = U_J⁻¹ (L_J⁻¹ r_J − C_J z_Γ)
    fn solve_interiors(&mut self, z: &mut [[f64; N]]) {
        let Self { parts, locals, .. } = self;
        parts.for_each(locals, |subdomain, Local { interior, x, .. }| {
            gather(&mut x[subdomain.interior..], &subdomain.nodes[subdomain.interior..], z);
            interior.backward(x);
        });
        Parts::of_rows(parts.row_count()).for_each(z, |rows, z| {
            for (row, z) in rows.zip(z) {
                let (subdomain, place) = parts.home(row);
                *z = locals[subdomain].x[place];
            }
        });
    }
}

impl<const N: usize> Preconditioner<N> for IncompleteSchur<N> {
    fn refresh(&mut self, matrix: &Matrix<N>) -> Result<(), SolverError> {
        let Self { parts, locals, complement } = self;
        let (pattern, blocks) = (matrix.pattern(), matrix.blocks());
        let ghosts = fetch_blocks(pattern.halo(), |row| &blocks[pattern.span(row)]);
        let block = |at: usize| *blocks.get(at).unwrap_or_else(|| &ghosts[at - blocks.len()]);
        parts.for_each(locals, |_, local| local.interior.factorise(block));
        let products = locals.iter().flat_map(|local| local.interior.product());
        complement.refresh(matrix, products.map(|(_, _, block)| block));
        parts.for_each(locals, |_, local| local.interface.factorise(|at| complement.blocks[at]));

        let unusable = parts.subdomains.iter().zip(&*locals).find_map(|(subdomain, local)| {
            let on_interface = local.interface.unusable_pivot.map(|row| subdomain.interior + row);
            Some(subdomain.nodes[local.interior.unusable_pivot.or(on_interface)?] as usize)
        });
        unusable.map_or(Ok(()), |row| Err(SolverError::Pivot { method: "iSchur", row }))
    }

    fn apply(&mut self, matrix: &Matrix<N>, r: &[f64], z: &mut [f64]) {
        let z = z.as_chunks_mut().0;
        self.condense(matrix.pattern(), r.as_chunks().0, z);
        self.solve_interface(matrix.pattern(), z);
        self.solve_interiors(z);
    }

    fn keeps_symmetry(&self) -> bool {
        false
    }
}

/// The symbolic elimination of each interior. Its sources are the matrix's entries, and then those
/// of the ghosts' rows, which hold part of A_ΓJ.
fn eliminate_interiors<const N: usize>(
    settings: &Ischur,
    pattern: &Pattern,
    globals: &GlobalIndices,
    parts: &Decomposition,
) -> Vec<PartialLu<N>> {
    let columns = |row: usize| pattern.columns(row).iter().map(|&column| column as usize);
    let ghosts = pattern.halo().fetch_rows(|row| columns(row).map(|column| globals.of(column)));
    let entries = |node: usize| -> Vec<(usize, usize)> {
        let Some(ghost) = node.checked_sub(pattern.row_count()) else {
            return columns(node).zip(pattern.span(node)).collect();
        };
        let entries = ghosts.row(ghost).iter().zip(ghosts.span(ghost));
        entries
            .filter_map(|(&global, at)| Some((globals.column(global)?, pattern.entry_count() + at)))
            .collect()
    };
    let &Ischur { fill: leading, border_fill: border, product_fill: product, .. } = settings;
    parts.map(|subdomain| {
        let Subdomain { nodes, interior, .. } = subdomain;
        PartialLu::new(nodes.len(), *interior, Levels { leading, border, product }, |i| {
            entries(nodes[i] as usize).into_iter().filter_map(move |(column, source)| {
                let j = parts.place(subdomain, column)?;
                // A_ΓΓ lends F_J its pattern (equation 3.8), but joins S̃ only once.
                Some((j, if i.min(j) < *interior { source as Source } else { ZERO }))
            })
        })
    })
}

fn gather<const N: usize>(x: &mut [[f64; N]], nodes: &[u32], from: &[[f64; N]]) {
    x.iter_mut().zip(nodes).for_each(|(x, &node)| *x = from[node as usize]);
}
