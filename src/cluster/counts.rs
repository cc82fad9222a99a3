//! MPI and METIS count in `i32`. These functions keep every count within a limit.

use std::ops::Range;

/// A message in pieces of `limit` bytes. The last is shorter, if need be empty, which marks the end.
pub(super) fn split(message: &[u8], limit: usize) -> impl Iterator<Item = &[u8]> {
    (0..=message.len() / limit).map(move |number| &message[piece(number, limit, message.len())])
}

/// The message whose pieces `receive` returns in turn.
pub(super) fn reassemble(limit: usize, mut receive: impl FnMut() -> Vec<u8>) -> Vec<u8> {
    let mut message = receive();
    let mut last = message.len();
    while last == limit {
        let piece = receive();
        last = piece.len();
        message.extend(piece);
    }
    message
}

/// Every rank's message, given their lengths, in rounds of at most `limit` bytes in all. `gather`
/// takes the part of each message that a round moves, and returns those parts end to end.
pub(super) fn gather_in_rounds(
    lengths: &[usize],
    limit: usize,
    mut gather: impl FnMut(&[Range<usize>]) -> Vec<u8>,
) -> Vec<Vec<u8>> {
    let share = limit / lengths.len();
    let mut messages = Vec::from_iter(lengths.iter().map(|&length| Vec::with_capacity(length)));
    for round in 0..lengths.iter().fold(0, |most, length| length.div_ceil(share).max(most)) {
        let parts = Vec::from_iter(lengths.iter().map(|&length| piece(round, share, length)));
        let (bytes, mut start) = (gather(&parts), 0);
        for (message, part) in messages.iter_mut().zip(parts) {
            message.extend_from_slice(&bytes[start..][..part.len()]);
            start += part.len();
        }
    }
    messages
}

fn piece(number: usize, size: usize, length: usize) -> Range<usize> {
    (number * size).min(length)..((number + 1) * size).min(length)
}

/// The weights, unless their sum or their number is over `limit`.
pub(super) fn fit_weights(
    weights: impl Iterator<Item = u32> + Clone,
    limit: i32,
) -> Option<Vec<i32>> {
    let bound: u64 = weights.clone().map(|weight| u64::from(weight.max(1))).sum();
    (bound <= limit as u64).then(|| weights.map(|weight| weight as i32).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_of_any_length_arrive_whole_and_apart() {
        let messages = Vec::from_iter((0..14).map(|length| Vec::from_iter(length..2 * length)));
        let mut wire = messages.iter().flat_map(|message| split(message, 4));
        let mut receive = || wire.next().filter(|piece| piece.len() <= 4).unwrap().to_vec();
        for message in &messages {
            assert_eq!(&reassemble(4, &mut receive), message);
        }
        assert_eq!(wire.next(), None);
    }

    #[test]
    fn no_round_of_a_gather_passes_the_limit() {
        let messages = [Vec::from_iter(0..7), vec![], Vec::from_iter(10..16), vec![20]];
        let mut rounds = Vec::new();
        let gathered = gather_in_rounds(&[7, 0, 6, 1], 13, |parts| {
            let of_rank = |rank: usize| messages[rank][parts[rank].clone()].to_vec();
            let bytes = Vec::from_iter((0..4).flat_map(of_rank));
            rounds.push(bytes.len());
            bytes
        });
        assert_eq!(gathered, messages);
        assert_eq!(rounds, [7, 6, 1]);
    }

    #[test]
    fn weights_fit_only_if_their_sum_and_their_number_do() {
        let fit = |weights: [u32; 3], limit| fit_weights(weights.into_iter(), limit);
        assert_eq!(fit([1, 30, 69], 100), Some(vec![1, 30, 69]));
        assert_eq!(fit([1, 30, 70], 100), None);
        assert_eq!(fit([0, 0, 0], 2), None);
        assert_eq!(fit([u32::MAX, 1, 1], i32::MAX), None);
    }
}
