//! A server that a test starts, and plain HTTP to it, so that a request can be as wrong as needed.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::sandbox::{MOXML, Sandbox, fixture};

pub struct Server {
    process: Child,
    pub port: u16,
}

impl Server {
    pub fn plant(options: &[&str]) -> Server {
        let plant = fixture("Plant");
        Server::start(&Sandbox::new(), &[&[plant.to_str().unwrap()], options].concat())
    }

    pub fn start(sandbox: &Sandbox, arguments: &[&str]) -> Server {
        let process = Command::new(MOXML)
            .args(["serve", "--port", "0"])
            .args(arguments)
            .current_dir(sandbox.path(""))
            .env_remove("MODELICAPATH")
            .envs(["HOME", "APPDATA"].map(|name| (name, sandbox.path("home"))))
            .stdout(Stdio::piped())
            .spawn();
        let (mut server, mut line) = (Server { process: process.unwrap(), port: 0 }, String::new());
        BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").and_then(|it| it.strip_suffix("/\n"));
        server.port = port.expect(&line).parse().unwrap();
        server
    }

    /// Sends `bytes`, and leaves the connection open.
    pub fn open(&self, bytes: impl AsRef<[u8]>) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream.write_all(bytes.as_ref()).unwrap();
        stream
    }

    /// `start` is the method and the target.
    pub fn head(&self, start: &str, headers: &[&str]) -> String {
        let headers: String = headers.iter().flat_map(|it| [it, "\r\n"]).collect();
        let host = format!("Host: 127.0.0.1:{}", self.port);
        format!("{start} HTTP/1.1\r\n{host}\r\nConnection: close\r\n{headers}\r\n")
    }

    pub fn send(&self, start: &str, headers: &[&str]) -> Reply {
        Reply::read(self.open(self.head(start, headers)))
    }

    pub fn get(&self, target: &str) -> Reply {
        self.send(&format!("GET {target}"), &[])
    }

    pub fn post(&self, target: &str, content_type: &str, body: impl AsRef<[u8]>) -> Reply {
        let length = format!("Content-Length: {}", body.as_ref().len());
        let content_type = format!("Content-Type: {content_type}");
        let head = self.head(&format!("POST {target}"), &[&content_type, &length]);
        Reply::read(self.open([head.as_bytes(), body.as_ref()].concat()))
    }

    pub fn ask(&self, query: &str, accept: &str) -> Reply {
        self.send(&format!("GET {}", target(query)), &[&format!("Accept: {accept}")])
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub fn encoded(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

pub fn target(query: &str) -> String {
    format!("/sparql?query={}", encoded(query))
}

#[must_use]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Reply {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect(&text);
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        self.head.lines().find_map(|it| it.strip_prefix(name)?.strip_prefix(": ")).unwrap_or("")
    }

    #[track_caller]
    pub fn is(&self, status: u16, part: &str) {
        assert!(self.status == status && self.body.contains(part), "{}\n{}", self.head, self.body);
    }
}
