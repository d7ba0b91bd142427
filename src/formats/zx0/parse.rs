//! Chooses the literals and copies that make the shortest stream.
//!
//! For each offset it keeps the cheapest way to end with a copy from there, since a later copy from
//! the same offset is cheap. That changes only where a byte equals the one so far back, so only
//! such pairs are visited.

pub const FIRST_OFFSET: usize = 1;
const LARGEST_OFFSET: usize = 32640;
/// The most by which the lengths of two runs of literals can differ in bits.
const WIDEST_LENGTH: i32 = 32;
const NEVER: i32 = i32::MAX / 2;

/// A stretch of the input. A copy that follows literals and has the last offset need not give it.
#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Literals(usize),
    Copy { offset: usize, len: usize },
}

/// A way to make the input up to `end`, which ends with a copy. It is a copy that gives its
/// offset, and then each later stretch that matches at that offset, with literals between.
#[derive(Clone, Copy)]
struct Chain {
    bits: i32,
    end: u32,
    /// Where the first copy starts and ends. It is empty for the offset that a stream starts with.
    first: [u32; 2],
}

impl Chain {
    const NONE: Self = Self { bits: NEVER, end: 0, first: [0; 2] };
}

/// What is known of one offset.
#[derive(Clone, Copy)]
struct Track {
    chain: Chain,
    /// The stretch that has matched last.
    run: [u32; 2],
    /// The chain before that, with its bits up to where the stretch starts.
    resumed: Chain,
}

/// The cheapest ways to make some of the input.
#[derive(Clone, Copy)]
struct Prefix {
    bits: i32,
    /// Where its last copy ends. Literals follow that.
    copied: usize,
    /// The cheapest that ends with a copy, and the offset of that.
    chain: (Chain, usize),
}

fn gamma_bits(value: usize) -> i32 {
    2 * value.ilog2() as i32 + 1
}

fn literal_bits(len: usize) -> i32 {
    1 + gamma_bits(len) + 8 * len as i32
}

/// `input` must not be empty. `progress` is told how many of its bytes are done.
pub fn parse(input: &[u8], progress: impl Fn(usize)) -> Vec<Piece> {
    // The first literals need no bit to announce them.
    let start = Chain { bits: -1, ..Chain::NONE };
    let unused = Track { chain: Chain::NONE, run: [0; 2], resumed: Chain::NONE };
    let mut tracks = vec![unused; LARGEST_OFFSET.min(input.len()) + 1];
    tracks[FIRST_OFFSET].chain = start;
    let mut prefixes = vec![Prefix { bits: NEVER, copied: 0, chain: (start, FIRST_OFFSET) }];
    let mut places: Vec<Vec<u32>> = vec![Vec::new(); 256];
    let (mut lengths, mut before_literals) = (Vec::new(), vec![0]);
    for (index, &byte) in input.iter().enumerate() {
        let alike = &mut places[usize::from(byte)];
        let near = alike.partition_point(|&place| index - place as usize > LARGEST_OFFSET);
        let chain = best_copy(index, &alike[near..], &mut tracks, &prefixes, &mut lengths);
        alike.push(index as u32);

        let end = index + 1;
        let with_literals = |&at: &usize| (prefixes[at].chain.0.bits + literal_bits(end - at), at);
        let ways = before_literals.iter().map(with_literals);
        let (bits, copied) = ways.fold((chain.0.bits, end), |best, way| best.min(way));
        prefixes.push(Prefix { bits, copied, chain });
        // An earlier start for literals is of use only if it is cheaper but for their length.
        let cost = |at: usize| prefixes[at].chain.0.bits - 8 * at as i32;
        if cost(end) <= cost(before_literals[0]) + WIDEST_LENGTH {
            before_literals.retain(|&at| cost(at) < cost(end));
            before_literals.push(end);
        }
        if index % 256 == 0 {
            progress(index);
        }
    }
    pieces(input, &prefixes)
}

/// Extends the tracks over the byte at `index`, which is also at each of `alike`. Gives the
/// cheapest chain that ends with it, and its offset.
fn best_copy(
    index: usize,
    alike: &[u32],
    tracks: &mut [Track],
    prefixes: &[Prefix],
    lengths: &mut Vec<(i32, u32)>,
) -> (Chain, usize) {
    let (end, mut best) = (index as u32 + 1, (Chain::NONE, 0));
    // For each length, the bits and start of the best copy that is no longer, less its offset's.
    lengths.clear();
    lengths.resize(2, (NEVER, 0));
    for &place in alike {
        let offset = index - place as usize;
        let Track { chain, run, resumed } = &mut tracks[offset];
        if run[1] != index as u32 {
            run[0] = index as u32;
            let bits = chain.bits + literal_bits(index - chain.end as usize);
            *resumed = Chain { bits: bits.min(NEVER), ..*chain };
        }
        run[1] = end;
        let len = (end - run[0]) as usize;
        *chain = Chain { bits: resumed.bits + 1 + gamma_bits(len), end, first: resumed.first };
        for longer in lengths.len()..=len {
            let start = end - longer as u32;
            let way = (prefixes[start as usize].bits + gamma_bits(longer - 1), start);
            lengths.push(way.min(lengths[longer - 1]));
        }
        let (bits, start) = lengths[len];
        let bits = bits + 8 + gamma_bits((offset - 1) / 128 + 1);
        if bits < chain.bits {
            (chain.bits, chain.first) = (bits, [start, end]);
        }
        if chain.bits < best.0.bits {
            best = (*chain, offset);
        }
    }
    best
}

/// Follows the cheapest way back from the end.
fn pieces(input: &[u8], prefixes: &[Prefix]) -> Vec<Piece> {
    let (mut reversed, mut end) = (Vec::new(), input.len());
    while end > 0 {
        let copied = prefixes[end].copied;
        reversed.extend((copied < end).then_some(Piece::Literals(end - copied)));
        let (Chain { first, .. }, offset) = prefixes[copied].chain;
        let [start, first_end] = first.map(|at| at as usize);
        let matches = |&at: &usize| at >= offset && input[at] == input[at - offset];
        let later: Vec<bool> = (first_end..copied).map(|at| matches(&at)).collect();
        reversed.extend(later.chunk_by(bool::eq).rev().map(|run| match run[0] {
            true => Piece::Copy { offset, len: run.len() },
            false => Piece::Literals(run.len()),
        }));
        reversed
            .extend((start < first_end).then_some(Piece::Copy { offset, len: first_end - start }));
        end = start;
    }
    reversed.reverse();
    reversed
}
