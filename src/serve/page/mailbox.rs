//! The messages that wait for one tab. There are only ever a few, however slow it is.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::messages::Message;

/// Over half a second of sound.
const MOST_WAITING: usize = 32;

#[derive(Default)]
pub struct Mailbox {
    contents: Mutex<Contents>,
    has_news: Condvar,
}

#[derive(Default)]
struct Contents {
    waiting: VecDeque<Message>,
    is_closed: bool,
}

impl Mailbox {
    /// A message takes the place of any of its topic. Of those with none, the oldest makes room.
    pub fn post(&self, message: Message) {
        let waiting = &mut self.contents().waiting;
        let is_full = waiting.len() >= MOST_WAITING;
        let is_stale = |it: &Message| it.topic == message.topic && (it.topic.is_some() || is_full);
        waiting.iter().position(is_stale).and_then(|index| waiting.remove(index));
        waiting.push_back(message);
        self.has_news.notify_one();
    }

    /// Waits for some, or gives `None` once the mailbox is closed.
    pub fn collect(&self) -> Option<VecDeque<Message>> {
        let is_idle = |it: &mut Contents| it.waiting.is_empty() && !it.is_closed;
        let mut contents = self.has_news.wait_while(self.contents(), is_idle).ok()?;
        (!contents.is_closed).then(|| std::mem::take(&mut contents.waiting))
    }

    pub fn close(&self) {
        self.contents().is_closed = true;
        self.has_news.notify_one();
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::play::{Sight, Update};

    #[test]
    fn a_tab_that_takes_nothing_is_kept_only_the_newest() {
        let mailbox = Mailbox::default();
        let picture = |count: i16| Update::Sight(Sight::Picture(count.to_le_bytes().into())).into();
        for count in 0..1000 {
            mailbox.post(Update::Sound(vec![count]).into());
            mailbox.post(picture(count));
        }
        let kept = Vec::from(mailbox.collect().unwrap());
        assert_eq!(kept.len(), MOST_WAITING);
        assert_eq!(kept[MOST_WAITING - 2..], [Update::Sound(vec![999]).into(), picture(999)]);
    }
}
