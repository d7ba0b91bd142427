//! One tab's WebSocket, with a thread for each direction.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};

use tungstenite::WebSocket;
use tungstenite::protocol::{Role, WebSocketConfig};

use super::mailbox::Mailbox;
use super::messages::Request;

const MOST_MESSAGE_BYTES: usize = 8 << 10;

/// The reading half. What that would write could land in the middle of the other's message, and
/// a browser needs no answer to close.
struct Inbound<'a>(&'a TcpStream);

impl Read for Inbound<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for Inbound<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Sends what comes to `mailbox`, and hands requests over, until the tab goes or sends anything else.
pub fn converse(stream: &TcpStream, mailbox: &Mailbox, mut hand_over: impl FnMut(Request)) {
    let limit = Some(MOST_MESSAGE_BYTES);
    let config = WebSocketConfig::default().max_message_size(limit).max_frame_size(limit);
    let config = Some(config.read_buffer_size(MOST_MESSAGE_BYTES));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut socket = WebSocket::from_raw_socket(stream, Role::Server, config);
            while let Some(messages) = mailbox.collect()
                && messages.into_iter().all(|message| socket.write(message.body).is_ok())
                && socket.flush().is_ok()
            {}
            let _ = stream.shutdown(Shutdown::Both);
        });
        let mut socket = WebSocket::from_raw_socket(Inbound(stream), Role::Server, config);
        while let Ok(tungstenite::Message::Text(text)) = socket.read()
            && let Ok(request) = serde_json::from_str(&text)
        {
            hand_over(request);
        }
        mailbox.close();
        let _ = stream.shutdown(Shutdown::Both);
    });
}
