//! `--audio`.

use super::run_code;

/// The length in samples and the pitch in hertz of what `code` plays.
fn heard(code: &str, flags: &[&str]) -> (usize, f64) {
    let (outcome, folder) = run_code(code, &[&["--audio", "a.wav"], flags].concat());
    outcome.ok();
    let mut wav = hound::WavReader::open(folder.path("a.wav")).unwrap();
    assert_eq!((wav.spec().sample_rate, wav.spec().channels), (44_100, 1));
    let samples: Vec<i16> = wav.samples().map(Result::unwrap).collect();
    let settled = samples
        .iter()
        .enumerate()
        .skip(samples.len() / 2)
        .filter(|(_, sample)| sample.abs() > 1000);
    let signs: Vec<_> = settled.map(|(index, sample)| (index, *sample > 0)).collect();
    let rises: Vec<_> =
        signs.windows(2).filter(|pair| !pair[0].1 && pair[1].1).map(|pair| pair[1].0).collect();
    let pitch = match rises[..] {
        [first, .., last] => (rises.len() - 1) as f64 * 44_100.0 / (last - first) as f64,
        _ => 0.0,
    };
    (samples.len(), pitch)
}

#[test]
fn the_roms_beeper_plays_concert_a() {
    // The manual's formula: HL = 437,500 / pitch - 30.125.
    let (_, pitch) = heard(" ld de,110! ld hl,964! jp 03b5h", &[]);
    assert!((pitch - 440.0).abs() < 2.0, "{pitch}");
}

#[test]
fn the_ay_plays_its_clock_over_16_times_the_period() {
    let code = " ld de,00fch! call set_ay! ld de,073eh! call set_ay! ld de,080fh! call set_ay!wait: halt! jr wait\
                !set_ay: ld bc,0fffdh! out (c),d! ld b,0bfh! out (c),e! ret";
    let (samples, pitch) = heard(code, &["--machine", "128", "--frames", "10"]);
    assert!((pitch - 1_773_450.0 / 16.0 / 252.0).abs() < 2.0, "{pitch}");
    assert_eq!(samples, 10 * 70_908 * 44_100 / 3_546_900);
    assert_eq!(heard(code, &["--frames", "10"]).1, 0.0, "a 48K has no AY");
}
