//! Serves frame times to Frame Stats in the plain format: one `[when,duration]` line per frame, in
//! nanoseconds. It needs only the standard library, so it can be copied into any engine.

use std::env;
use std::io::{self, ErrorKind, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const DEFAULT_PORTS: [u16; 4] = [6327, 6328, 6329, 6330];

/// Names a loopback port on which `frame-stats record` waits for the game that it started.
const RECORDER_PORT_VARIABLE: &str = "FRAME_STATS_RECORDER_PORT";

/// The sender polls, because waking a thread would cost the game a system call per frame.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Past this many frames between two polls, frames are dropped rather than making the game wait.
const MAX_QUEUED_FRAMES: usize = 8192;

/// A viewer that falls this far behind is disconnected. It comes back by itself once it can keep up.
const MAX_BACKLOG_BYTES: usize = 1 << 20;

struct Frame {
    when: Duration,
    duration: Duration,
}

pub struct StatsServer {
    port: u16,
    epoch: Instant,
    frame_start: Option<Instant>,
    sender: Option<(SyncSender<Frame>, JoinHandle<()>)>,
}

impl StatsServer {
    /// Listens on loopback: on `port` (0 for any), or else on the first free default port.
    pub fn start(port: Option<u16>) -> io::Result<StatsServer> {
        let listener = listen(port)?;
        listener.set_nonblocking(true)?;
        let port = listener.local_addr()?.port();
        let viewers = connect_to_recorder().into_iter().collect();
        let (queue, frames) = mpsc::sync_channel(MAX_QUEUED_FRAMES);
        let thread = thread::Builder::new()
            .name("frame-stats".into())
            .spawn(move || serve(&listener, &frames, viewers))?;
        Ok(StatsServer {
            port,
            epoch: Instant::now(),
            frame_start: None,
            sender: Some((queue, thread)),
        })
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// One frame ends and the next begins. Never blocks.
    pub fn frame(&mut self) {
        let now = Instant::now();
        if let (Some(start), Some((queue, _))) = (self.frame_start.replace(now), &self.sender) {
            let _ = queue.try_send(Frame {
                when: start - self.epoch,
                duration: now - start,
            });
        }
    }
}

impl Drop for StatsServer {
    /// Waits one poll at most, so that the last frames are sent.
    fn drop(&mut self) {
        if let Some((queue, thread)) = self.sender.take() {
            drop(queue);
            let _ = thread.join();
        }
    }
}

fn listen(port: Option<u16>) -> io::Result<TcpListener> {
    let bind = |port: u16| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    match port {
        Some(port) => bind(port),
        None => DEFAULT_PORTS
            .iter()
            .find_map(|&port| bind(port).ok())
            .ok_or_else(|| io::Error::new(ErrorKind::AddrInUse, "every default port is in use")),
    }
}

fn connect_to_recorder() -> Option<Viewer> {
    let port: u16 = env::var(RECORDER_PORT_VARIABLE).ok()?.parse().ok()?;
    TcpStream::connect((Ipv4Addr::LOCALHOST, port))
        .and_then(Viewer::new)
        .map_err(|error| eprintln!("The recorder on port {} cannot be reached: {}", port, error))
        .ok()
}

fn serve(listener: &TcpListener, frames: &Receiver<Frame>, mut viewers: Vec<Viewer>) {
    let mut lines = Vec::new();
    loop {
        while let Ok((stream, _)) = listener.accept() {
            viewers.extend(Viewer::new(stream).ok());
        }
        lines.clear();
        let game_is_running = format_queued(frames, &mut lines);
        viewers.retain_mut(|viewer| viewer.send(&lines).is_ok());
        if !game_is_running {
            return;
        }
        thread::sleep(POLL_INTERVAL);
    }
}

/// Returns whether more frames may come.
fn format_queued(frames: &Receiver<Frame>, lines: &mut Vec<u8>) -> bool {
    loop {
        match frames.try_recv() {
            Ok(Frame { when, duration }) => {
                let _ = writeln!(lines, "[{},{}]", when.as_nanos(), duration.as_nanos());
            }
            Err(reason) => return reason == TryRecvError::Empty,
        }
    }
}

struct Viewer {
    stream: TcpStream,
    /// What the socket has not taken yet. It always ends with a whole line.
    backlog: Vec<u8>,
    /// The viewer fell too far behind, and is owed only the end of the line that it was reading.
    leaving: bool,
}

impl Viewer {
    fn new(stream: TcpStream) -> io::Result<Viewer> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        Ok(Viewer {
            stream,
            backlog: Vec::new(),
            leaving: false,
        })
    }

    /// An error means that the connection is over.
    fn send(&mut self, lines: &[u8]) -> io::Result<()> {
        if !self.leaving {
            self.backlog.extend_from_slice(lines);
        }
        self.flush()?;
        if self.backlog.len() > MAX_BACKLOG_BYTES {
            let newline = self.backlog.iter().position(|&byte| byte == b'\n');
            self.backlog.truncate(newline.map_or(0, |index| index + 1));
            self.backlog.shrink_to_fit();
            self.leaving = true;
        }
        if self.leaving && self.backlog.is_empty() {
            return Err(ErrorKind::TimedOut.into());
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        while !self.backlog.is_empty() {
            match self.stream.write(&self.backlog) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(written) => drop(self.backlog.drain(..written)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
