//! Reads an HTTP request, and answers it unless it is the page's own call for a WebSocket.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

use tungstenite::handshake::derive_accept_key;

use super::assets;

const MOST_HEAD_BYTES: usize = 32 << 10;
const MOST_HEADERS: usize = 64;
/// How long a request may take to arrive.
const PATIENCE: Duration = Duration::from_secs(5);
const TOKEN_BYTES: usize = 16;
const SOCKET: &str = "socket";
const PLAIN: &str = "text/plain; charset=utf-8";
/// The page can load nothing from elsewhere, run no script that is not one of its files, and tell
/// nobody its address.
const RULES: &str = "Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'\r\n\
    X-Content-Type-Options: nosniff\r\nReferrer-Policy: no-referrer\r\nCache-Control: no-store\r\n";

/// What every request must know.
pub struct Gate {
    host: String,
    token: String,
}

impl Gate {
    pub fn new(address: SocketAddr) -> io::Result<Self> {
        let mut random = [0; TOKEN_BYTES];
        getrandom::fill(&mut random).map_err(|error| io::Error::other(error.to_string()))?;
        // A browser leaves the usual port out.
        let host = address.to_string().trim_end_matches(":80").into();
        Ok(Self { host, token: random.iter().map(|byte| format!("{byte:02x}")).collect() })
    }

    pub fn url(&self) -> String {
        format!("http://{}/{}/", self.host, self.token)
    }

    /// Says whether `stream` has become a WebSocket.
    pub fn admit(&self, stream: &mut TcpStream) -> io::Result<bool> {
        let head = read_head(stream)?;
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        if !request.parse(&head).is_ok_and(|status| status.is_complete()) {
            return answer(stream, "400 Bad Request", PLAIN, "That is no request.\n");
        }
        let all = |name: &str| -> Vec<&[u8]> {
            let named = request.headers.iter().filter(|it| it.name.eq_ignore_ascii_case(name));
            named.map(|header| header.value).collect()
        };
        let (origin, origins) = (format!("http://{}", self.host), all("origin"));
        let is_local = all("host") == [self.host.as_bytes()]
            && origins.iter().all(|it| *it == origin.as_bytes());
        let Some(path) = request.path.and_then(|it| self.after_token(it)).filter(|_| is_local)
        else {
            return answer(
                stream,
                "403 Forbidden",
                PLAIN,
                "Use the address that `usrc play` printed.\n",
            );
        };
        let name = path.split('?').next().unwrap_or_default().strip_prefix('/');
        match (request.method, name, &all("sec-websocket-key")[..]) {
            (Some("GET"), None, _) if path.is_empty() => {
                answer(stream, &format!("302 Found\r\nLocation: {}", self.url()), PLAIN, "")
            }
            (Some("GET"), Some(SOCKET), [key]) => {
                let accept = derive_accept_key(key);
                let reply = format!(
                    "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
                     Sec-WebSocket-Accept: {accept}\r\n\r\n"
                );
                stream.write_all(reply.as_bytes()).map(|()| true)
            }
            (Some("GET"), ..) => match name.and_then(assets::find) {
                Some((kind, text)) => answer(stream, "200 OK", kind, text),
                None => answer(stream, "404 Not Found", PLAIN, "The page has no such part.\n"),
            },
            _ => answer(stream, "405 Method Not Allowed\r\nAllow: GET", PLAIN, ""),
        }
    }

    /// It takes as long for any wrong token.
    fn after_token<'p>(&self, path: &'p str) -> Option<&'p str> {
        let (token, rest) = path.strip_prefix('/')?.split_at_checked(self.token.len())?;
        let difference = token.bytes().zip(self.token.bytes()).fold(0, |all, (a, b)| all | a ^ b);
        (difference == 0).then_some(rest)
    }
}

/// As much as has come when the headers have ended, or there is too much.
fn read_head(stream: &mut TcpStream) -> io::Result<Vec<u8>> {
    let (mut head, mut chunk, deadline) = (Vec::new(), [0; 4096], Instant::now() + PATIENCE);
    while head.len() < MOST_HEAD_BYTES && memchr::memmem::find(&head, b"\r\n\r\n").is_none() {
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match stream.read(&mut chunk)? {
            0 => break,
            len => head.extend(&chunk[..len]),
        }
    }
    stream.set_read_timeout(None).map(|()| head)
}

fn answer(stream: &mut TcpStream, status: &str, kind: &str, body: &str) -> io::Result<bool> {
    let reply = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\n{RULES}Connection: close\r\n\r\n{body}",
        body.len()
    );
    stream.write_all(reply.as_bytes()).map(|()| false)
}
