//! Sound, made from the recorded changes of the speaker and the AY when it is asked for.

use std::io::Cursor;

use aym::{AyMode, AymBackend, AymPrecise, SoundChip};

use super::devices::sound::{Change, Recording};
use super::state::Hardware;
use crate::image::FRAMES_PER_SECOND;

/// How long a recording can be: an hour.
pub const MAX_AUDIO_FRAMES: u64 = 60 * 60 * FRAMES_PER_SECOND;
const SAMPLE_RATE: u32 = 44_100;
const SPEAKER_VOLUME: f64 = 0.45;
const AY_VOLUME: f64 = 0.25;
/// How much of a steady level remains after each sample: a speaker passes no direct current.
const DECAY: f64 = 0.998;

impl Hardware {
    /// Starts to note what [`Self::audio_wav`] needs.
    pub fn record_audio(&mut self) {
        let now = self.tstates();
        self.devices.sound.record(now..now + MAX_AUDIO_FRAMES * self.frame_length());
    }

    /// The sound since [`Self::record_audio`], as a WAV file: 16 bits, mono, 44,100 Hz.
    pub fn audio_wav(&self) -> Vec<u8> {
        let format = hound::WavSpec {
            channels: 1,
            sample_rate: SAMPLE_RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let samples = self.devices.sound.recording.iter().flat_map(|sound| self.samples(sound));
        let mut file = Cursor::new(Vec::new());
        let written = hound::WavWriter::new(&mut file, format).and_then(|mut wav| {
            samples.into_iter().try_for_each(|sample| wav.write_sample(sample))?;
            wav.finalize()
        });
        written.expect("16-bit samples can be written to memory");
        file.into_inner()
    }

    fn samples(&self, recording: &Recording) -> impl Iterator<Item = i16> {
        let hertz = u64::from(self.devices.clock.timing.hertz);
        let mut ay = self.devices.ports.has_ay().then(|| {
            AymPrecise::new(SoundChip::AY, AyMode::Mono, hertz as usize / 2, SAMPLE_RATE as usize)
        });
        // Times are in T-states times the sample rate, so that each sample lasts `hertz`.
        let scaled = move |time: u64| (time - recording.span.start) * u64::from(SAMPLE_RATE);
        let mut changes = recording.changes.iter().peekable();
        let (mut speaker, mut last_level, mut output) = (false, 0.0, 0.0);
        (0..scaled(self.tstates().min(recording.span.end)) / hertz).map(move |index| {
            let (mut now, end, mut high) = (index * hertz, (index + 1) * hertz, 0);
            while let Some(&(time, change)) = changes.next_if(|(time, _)| scaled(*time) < end) {
                high += u64::from(speaker) * (scaled(time) - now);
                now = scaled(time);
                match (change, &mut ay) {
                    (Change::Speaker(level), _) => speaker = level,
                    (Change::Ay { register, value }, Some(ay)) => {
                        ay.write_register(register, value)
                    }
                    (Change::Ay { .. }, None) => {}
                }
            }
            high += u64::from(speaker) * (end - now);
            let tones = ay.as_mut().map_or(0.0, |ay| ay.next_sample().left);
            let level = high as f64 / hertz as f64 * SPEAKER_VOLUME + tones * AY_VOLUME;
            output = output * DECAY + level - last_level;
            last_level = level;
            (output * f64::from(i16::MAX)) as i16
        })
    }
}
