//! Sound, made from the recorded changes of the speaker and the AY when it is asked for.

use std::collections::VecDeque;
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

    /// Starts to note sound for [`Self::hear`], in place of any recording.
    pub fn listen(&mut self) -> Mixer {
        let now = self.tstates();
        self.devices.sound.record(now..u64::MAX);
        Mixer { last_level: None, ..self.mixer(now) }
    }

    /// The samples since the last call.
    pub fn hear(&mut self, mixer: &mut Mixer) -> Vec<i16> {
        let recording = self.devices.sound.recording.iter_mut();
        mixer.changes.extend(recording.flat_map(|it| it.changes.drain(..)));
        mixer.samples(self.tstates()).collect()
    }

    pub fn stop_recording(&mut self) {
        self.devices.sound.recording = None;
    }

    fn samples(&self, recording: &Recording) -> Vec<i16> {
        let changes = recording.changes.clone().into();
        let mut mixer = Mixer { changes, ..self.mixer(recording.span.start) };
        mixer.samples(self.tstates().min(recording.span.end)).collect()
    }

    fn mixer(&self, start: u64) -> Mixer {
        let hertz = u64::from(self.devices.clock.timing.hertz);
        let ay = self.devices.ports.has_ay().then(|| {
            AymPrecise::new(SoundChip::AY, AyMode::Mono, hertz as usize / 2, SAMPLE_RATE as usize)
        });
        let (changes, last_level) = (VecDeque::new(), Some(0.0));
        Mixer { hertz, start, changes, made: 0, ay, speaker: false, last_level, output: 0.0 }
    }
}

/// Makes samples of the changes, at 44,100 Hz.
pub struct Mixer {
    hertz: u64,
    start: u64,
    /// Those that are in no sample yet.
    changes: VecDeque<(u64, Change)>,
    made: u64,
    ay: Option<AymPrecise>,
    speaker: bool,
    /// `None` if the first level is to make no click, because the sound was going already.
    last_level: Option<f64>,
    output: f64,
}

impl Mixer {
    /// A time in T-states times the sample rate, so that each sample lasts `hertz`.
    fn scaled(&self, time: u64) -> u64 {
        (time - self.start) * u64::from(SAMPLE_RATE)
    }

    fn samples(&mut self, until: u64) -> impl Iterator<Item = i16> {
        (self.made..self.scaled(until) / self.hertz).map(|_| self.next_sample())
    }

    fn next_sample(&mut self) -> i16 {
        let (mut now, mut high) = (self.made * self.hertz, 0);
        let end = now + self.hertz;
        while let Some(&(time, change)) = self.changes.front()
            && self.scaled(time) < end
        {
            self.changes.pop_front();
            high += u64::from(self.speaker) * (self.scaled(time) - now);
            now = self.scaled(time);
            match (change, &mut self.ay) {
                (Change::Speaker(level), _) => self.speaker = level,
                (Change::Ay { register, value }, Some(ay)) => ay.write_register(register, value),
                (Change::Ay { .. }, None) => {}
            }
        }
        high += u64::from(self.speaker) * (end - now);
        let tones = self.ay.as_mut().map_or(0.0, |ay| ay.next_sample().left);
        let level = high as f64 / self.hertz as f64 * SPEAKER_VOLUME + tones * AY_VOLUME;
        self.output = self.output * DECAY + level - self.last_level.replace(level).unwrap_or(level);
        self.made += 1;
        (self.output * f64::from(i16::MAX)) as i16
    }
}
