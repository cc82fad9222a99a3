use super::flow_order::FlowOrder;
use super::*;

#[test]
fn nodes_come_after_those_that_feed_them_and_a_cycle_stays_together() {
    // 4 feeds the cycle 1 → 2 → 3 → 1, which feeds 0. The ghost 9 feeds 4.
    let order = FlowOrder::new(&[0, 1, 3, 4, 5, 6], &[2, 3, 4, 1, 2, 9]);
    assert_eq!(Vec::from_iter(order.blocks()), [&[4][..], &[3, 1, 2], &[0]]);
}

fn advanced(mut network: Network, concentrations: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
    let mut tracers = [TracerState { concentrations, ..TracerState::new(&Schedule::default()) }];
    advance(&mut tracers, &[0], &mut network, (&[], &ScheduleState::default()), &Halo::default());
    tracers[0].concentrations.clone()
}

#[test]
fn a_ring_of_cells_is_solved_exactly() {
    // Each of three cells passes its own volume on, so 2 c = old c + upstream c.
    let mut ring = Network::new(1, 1.0, vec![1.0; 3], vec![1.0; 3]);
    (0..3).for_each(|cell| ring.add_face([cell, (cell + 1) % 3], 0, 1.0));
    let [found, _] = advanced(ring, [vec![7.0, 0.0, 0.0], Vec::new()]);
    assert!(found.iter().zip([4.0, 2.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-10), "{found:?}");
}

#[test]
fn what_dissolves_or_comes_out_of_solution_takes_its_concentration_along() {
    // In the first cell all the free gas dissolves, and in the second half the dissolved gas is freed.
    let network = Network::new(2, 1.0, vec![1.0, 3.0, 2.0, 4.0], vec![0.0, 4.0, 4.0, 2.0]);
    let [free, dissolved] = advanced(network, [vec![1.0, 1.0], vec![0.0, 3.0]]);
    assert_eq!((free[1], dissolved), (2.0, vec![0.25, 3.0]));
}
