//! Listens for tabs, and keeps each up to date.

use std::collections::BTreeMap;
use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use super::gate::Gate;
use super::mailbox::Mailbox;
use super::messages::{Message, Request, Topic};
use super::socket;

/// Tabs and unfinished requests together.
const MOST_CONNECTIONS: usize = 64;
/// A tab that sends faster than it is heeded has to wait.
const MOST_EVENTS: usize = 64;
/// One that takes nothing for this long is dropped.
const PATIENCE: Duration = Duration::from_secs(20);

/// A tab.
#[derive(Clone)]
pub struct Visitor(Arc<Mailbox>);

impl Visitor {
    pub fn tell(&self, message: Message) {
        self.0.post(message);
    }
}

pub enum Event {
    Came(Visitor),
    Asked(Visitor, Request),
    Left(Visitor),
}

pub struct Server {
    url: String,
    events: Receiver<Event>,
    visitors: Vec<Visitor>,
    /// What a new tab is told first.
    latest: BTreeMap<Topic, Message>,
}

impl Server {
    /// Port 0 is any that is free.
    pub fn start(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let gate = Arc::new(Gate::new(listener.local_addr()?)?);
        let (url, (sender, events)) = (gate.url(), mpsc::sync_channel(MOST_EVENTS));
        std::thread::Builder::new().spawn(move || listen(&listener, &gate, &sender))?;
        Ok(Self { url, events, visitors: Vec::new(), latest: BTreeMap::new() })
    }

    pub fn url(&self) -> &str {
        &self.url
    }

    pub fn has_visitors(&self) -> bool {
        !self.visitors.is_empty()
    }

    /// Tells every tab, unless it is no news.
    pub fn announce(&mut self, message: Message) {
        let before = message.topic.and_then(|topic| self.latest.insert(topic, message.clone()));
        if before.is_none_or(|before| before != message) {
            self.visitors.iter().for_each(|visitor| visitor.tell(message.clone()));
        }
    }

    pub fn next_event(&mut self, deadline: Instant) -> Option<Event> {
        let event =
            self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()?;
        match &event {
            Event::Came(visitor) => {
                self.latest.values().for_each(|message| visitor.tell(message.clone()));
                self.visitors.push(visitor.clone());
            }
            Event::Left(visitor) => self.visitors.retain(|it| !Arc::ptr_eq(&it.0, &visitor.0)),
            Event::Asked(..) => {}
        }
        Some(event)
    }
}

fn listen(listener: &TcpListener, gate: &Arc<Gate>, events: &SyncSender<Event>) {
    // Each connection's thread has a share of the gate.
    for stream in listener.incoming().filter(|_| Arc::strong_count(gate) <= MOST_CONNECTIONS) {
        let (gate, events) = (gate.clone(), events.clone());
        let _ = std::thread::Builder::new().spawn(move || serve(stream?, &gate, &events));
    }
}

fn serve(mut stream: TcpStream, gate: &Gate, events: &SyncSender<Event>) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(PATIENCE))?;
    if gate.admit(&mut stream)? {
        let visitor = Visitor(Arc::default());
        let tell = |event| drop(events.send(event));
        tell(Event::Came(visitor.clone()));
        socket::converse(&stream, &visitor.0, |request| {
            tell(Event::Asked(visitor.clone(), request))
        });
        tell(Event::Left(visitor));
    }
    Ok(())
}
