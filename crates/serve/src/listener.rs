//! The port and the connections. One thread does all their waiting, so an idle one costs little.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::io::{self, ErrorKind};
use std::net::{self, Ipv4Addr};
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use moxml_library::Error;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use crate::routes::Routes;
use crate::{Site, limits};

/// How long what a client still sends is read, after the last answer.
const LINGER: Duration = Duration::from_secs(2);

/// A port on `127.0.0.1`. Clients can connect at once, and wait until it is served.
pub struct Listener {
    socket: net::TcpListener,
    port: u16,
}

impl Listener {
    /// With port 0 the system picks a free one.
    pub fn bind(port: u16) -> Result<Listener, Error> {
        let bound = net::TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .and_then(|socket| Ok(Listener { port: socket.local_addr()?.port(), socket }));
        bound.map_err(|cause| {
            Error::new(match cause.kind() {
                ErrorKind::AddrInUse => {
                    format!("port {port} is in use: give another with `--port`, or 0 for any")
                }
                _ => format!("cannot listen on port {port}: {cause}"),
            })
        })
    }

    pub fn url(&self) -> String {
        format!("http://{}:{}/", Ipv4Addr::LOCALHOST, self.port)
    }

    /// Returns only if it cannot start.
    pub fn serve(self, site: Site) -> Result<Infallible, Error> {
        let routes = Arc::new(Routes::new(site)?);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        runtime
            .and_then(|runtime| runtime.block_on(accept(self.socket, routes)))
            .map_err(|cause| Error::new(format!("cannot start the server: {cause}")))
    }
}

async fn accept(socket: net::TcpListener, routes: Arc<Routes>) -> io::Result<Infallible> {
    socket.set_nonblocking(true)?;
    let socket = TcpListener::from_std(socket)?;
    let mut open = VecDeque::<JoinHandle<()>>::new();
    loop {
        let Ok((stream, _)) = socket.accept().await else {
            // Such as no file descriptor left, which passes.
            sleep(Duration::from_millis(50)).await;
            continue;
        };
        open.retain(|it| !it.is_finished());
        // The oldest makes way, or idle clients could keep all others out.
        if open.len() >= limits::CONNECTIONS
            && let Some(oldest) = open.pop_front()
        {
            oldest.abort();
            _ = oldest.await;
        }
        open.push_back(tokio::spawn(converse(stream, routes.clone())));
    }
}

/// A connection that fails concerns only its client, so nothing is reported.
async fn converse(mut stream: TcpStream, routes: Arc<Routes>) {
    _ = stream.set_nodelay(true);
    let last_request = routes.timeout().saturating_add(limits::READ_TIME + limits::WRITE_TIME);
    let service = service_fn(|request| async { Ok::<_, Infallible>(routes.reply(request).await) });
    let mut connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(limits::READ_TIME)
        .max_header_size(limits::HEAD_BYTES)
        .serve_connection(TokioIo::new(&mut stream), service);
    if timeout(limits::CONNECTION_TIME, &mut connection).await.is_err() {
        Pin::new(&mut connection).graceful_shutdown();
        _ = timeout(last_request, &mut connection).await;
    }
    drop(connection);
    _ = timeout(LINGER, discard(&stream)).await;
}

/// Closing with unread input resets the connection, and the client would miss why it was refused.
async fn discard(stream: &TcpStream) -> io::Result<()> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        stream.readable().await?;
        match stream.try_read(&mut buffer) {
            Ok(0) => return Ok(()),
            Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
            _ => tokio::task::yield_now().await,
        }
    }
}
