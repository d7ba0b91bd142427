//! Packs, and remembers what it has packed.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::parse::parse;
use super::stream::{Packed, write};

/// All that a Z80 can unpack at once.
const MOST_BYTES: usize = 0x10000;
/// Beyond this many inputs, it forgets them all.
const MOST_REMEMBERED: usize = 1024;

/// It is told how many bytes are done, and of how many.
type Progress = dyn Fn(usize, usize) + Send + Sync;

/// Its clones share what it remembers, so no layout pass or later build packs the same again.
#[derive(Clone, Default)]
pub struct Packer {
    remembered: Arc<Mutex<FxHashMap<Vec<u8>, Packed>>>,
    progress: Option<Arc<Progress>>,
}

impl Packer {
    pub fn telling(progress: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(progress)), ..Self::default() }
    }

    /// Says why not, if `input` cannot be packed.
    pub fn pack(&self, input: &[u8]) -> Result<Packed, String> {
        if input.is_empty() {
            return Err("there is nothing to pack, and ZX0 has no empty stream".into());
        } else if input.len() > MOST_BYTES {
            return Err(format!("{} bytes are more than memory holds, once unpacked", input.len()));
        }
        let mut remembered = self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(packed) = remembered.get(input) {
            return Ok(packed.clone());
        }
        let tell = |done| self.progress.iter().for_each(|progress| progress(done, input.len()));
        let packed = write(input, &parse(input, tell));
        tell(input.len());
        if remembered.len() == MOST_REMEMBERED {
            remembered.clear();
        }
        remembered.insert(input.into(), packed.clone());
        Ok(packed)
    }
}

impl std::fmt::Debug for Packer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Packer")
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use proptest::prelude::*;

    use super::*;

    #[test]
    fn the_same_bytes_are_packed_once() {
        let finished = Arc::new(AtomicUsize::new(0));
        let count = finished.clone();
        let packer = Packer::telling(move |done, all| {
            count.fetch_add(usize::from(done == all), Ordering::Relaxed);
        });
        for input in [b"abab", b"abcd", b"abab"] {
            packer.clone().pack(input).unwrap();
        }
        assert_eq!(finished.load(Ordering::Relaxed), 2);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(0),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// The `zx0` crate is a port of the format's own packer.
        #[test]
        fn no_stream_is_longer_than_the_peers(
            runs in prop::collection::vec((0..5_u8, 1..4_usize), 1..200),
            spread in 1..60_u8,
        ) {
            let byte = |index: usize, kind: u8| kind * spread.wrapping_mul(index as u8 % 3).min(60);
            let bytes = runs.iter().enumerate().flat_map(|(at, &(kind, len))| vec![byte(at, kind); len]);
            let input: Vec<u8> = bytes.collect();
            let ours = Packer::default().pack(&input).unwrap();
            prop_assert!(ours.bytes.len() <= ::zx0::compress(&input).len());
        }
    }
}
