//! Serves a game's frame times to Frame Stats: the VS Code extension, and the `frame-stats` command.
//!
//! ```no_run
//! # fn update() {}
//! let stats = frame_stats::start();
//! loop {
//!     stats.frame();
//!     let _zone = stats.zone("physics");
//!     update();
//! }
//! ```
//!
//! To be shown the line behind each hitch, set [`Options::sampling`], and `debug = 1` in the profile that
//! you build with. The free functions work anywhere, and do nothing unless a [`Stats`] exists.

#![warn(missing_docs)]

mod controls;
mod ffi;

pub use controls::{Action, Choice, Color, Control, Number, Text, Value};

use ffi::Name;
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::Location;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::OnceLock;
use std::thread::{self, ThreadId};
use std::time::Duration;

/// Keeps a type on the thread that made it.
type NotSend = PhantomData<*const ()>;

/// The options of [`start_with`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// What the editor calls the game. By default, the program's name.
    pub name: Option<&'a str>,
    /// Sets the budget. By default, 60.
    pub target_fps: Option<f64>,
    /// The only port to use, or 0 for any. By default, the first free one of 6327 to 6330.
    pub port: Option<u16>,
    /// Lets viewers sample every thread, on x86-64 Linux and Windows.
    pub sampling: bool,
    /// Where the relative paths of zones start from. By default, the working folder.
    pub root: Option<&'a str>,
}

/// Starts serving on 127.0.0.1, with the default options.
pub fn start() -> Stats {
    start_with(Options::default())
}

/// Starts serving on 127.0.0.1. If that fails, it prints why, and the game goes on.
///
/// The first thread to call this is the game's for good. On any other, or while another [`Stats`] exists,
/// the result does nothing.
pub fn start_with(options: Options) -> Stats {
    // The C library calls controls' handlers on the thread that runs the frames, and they need not be Send.
    static GAME_THREAD: OnceLock<ThreadId> = OnceLock::new();
    let own_thread = thread::current().id();
    let is_live = *GAME_THREAD.get_or_init(|| own_thread) == own_thread
        && !IS_STARTED.swap(true, Ordering::Relaxed);
    let track = Track {
        is_live,
        not_send: PhantomData,
    };
    if !is_live {
        eprintln!("frame-stats: It has been started already.");
        return Stats { track, port: None };
    }
    let name = Name::new(options.name.unwrap_or_default());
    let root = ffi::c_string(options.root.unwrap_or_default());
    let options = ffi::Options {
        name: name.as_ptr(),
        target_fps: options.target_fps.unwrap_or_default(),
        port: match options.port {
            Some(0) => ffi::ANY_PORT,
            port => port.unwrap_or_default().into(),
        },
        sampling: options.sampling.into(),
        root: root.as_ptr(),
    };
    // SAFETY: The library copies the strings. Only this thread starts and stops it.
    let port = unsafe { ffi::frame_stats_start(&options) };
    Stats {
        track,
        port: u16::try_from(port).ok().filter(|&port| port != 0),
    }
}

static IS_STARTED: AtomicBool = AtomicBool::new(false);

/// The game's own [`Track`], and its controls. Dropping it sends what is left, and frees the port.
#[must_use = "dropping it stops the server"]
pub struct Stats {
    track: Track,
    port: Option<u16>,
}

impl Stats {
    /// The port that it serves on, unless it could not.
    pub fn port(&self) -> Option<u16> {
        self.port
    }

    /// The GPU time of the frame under way (0), or of one up to 16 frames before it.
    pub fn gpu(&self, duration: Duration, frames_ago: u8) {
        // SAFETY: It takes any numbers.
        self.if_live(|| unsafe { ffi::frame_stats_gpu(milliseconds(duration), frames_ago.into()) });
    }
}

impl Deref for Stats {
    type Target = Track;

    fn deref(&self) -> &Track {
        &self.track
    }
}

impl Drop for Stats {
    fn drop(&mut self) {
        if self.is_live {
            // SAFETY: Only this thread starts and stops the library.
            unsafe { ffi::frame_stats_stop() };
            IS_STARTED.store(false, Ordering::Relaxed);
        }
    }
}

/// Gives the calling thread a track of its own, until it exits. If it calls no [`Track::frame`], each of its
/// outermost zones stands for a frame.
pub fn thread(name: &str) -> Track {
    // SAFETY: The library copies the name.
    let is_live = unsafe { ffi::frame_stats_thread(Name::new(name).as_ptr()) };
    Track {
        is_live,
        not_send: PhantomData,
    }
}

/// What one thread records.
pub struct Track {
    /// False if the library gave this thread no track. A frame would then make it the game's thread.
    is_live: bool,
    not_send: NotSend,
}

// SAFETY, for each call: it takes any numbers, and runs handlers only on the game's thread.
impl Track {
    /// One frame ends and the next begins. Viewers' changes to controls are made here.
    #[inline]
    pub fn frame(&self) {
        self.if_live(|| unsafe { ffi::frame_stats_frame() });
    }

    /// As [`frame`](Self::frame). The time until [`end`](Self::end) is the frame's work.
    pub fn begin(&self) {
        self.frame();
    }

    /// The frame's work ends.
    pub fn end(&self) {
        self.if_live(|| unsafe { ffi::frame_stats_end() });
    }

    /// Records a finished frame, from an engine that times its own. It is not sampled, or watched for a freeze.
    pub fn record(&self, when: Duration, duration: Duration) {
        self.if_live(|| unsafe {
            ffi::frame_stats_record(milliseconds(when), milliseconds(duration))
        });
    }

    /// Abandons the frame under way. The time until the next one is a gap.
    pub fn pause(&self) {
        self.if_live(|| unsafe { ffi::frame_stats_pause() });
    }

    /// As [`zone`].
    #[inline]
    #[track_caller]
    pub fn zone(&self, name: &str) -> Zone {
        zone(name)
    }

    /// As [`counter`].
    pub fn counter(&self, name: &str) -> Counter {
        counter(name)
    }

    /// As [`mark`].
    pub fn mark(&self, label: &str) {
        mark(label);
    }

    #[inline]
    fn if_live(&self, call: impl FnOnce()) {
        if self.is_live {
            call();
        }
    }
}

/// Times a stretch of the frame, until the result is dropped. The panel opens the line of this call.
#[inline]
#[track_caller]
pub fn zone(name: &str) -> Zone {
    let caller = Location::caller();
    let (file, line) = (caller.file(), caller.line() as i32);
    // SAFETY: The library copies both texts, and reads no further than their lengths.
    let handle = unsafe {
        ffi::frame_stats_zone_begin(
            name.as_ptr().cast(),
            name.len(),
            file.as_ptr().cast(),
            file.len(),
            line,
        )
    };
    Zone(handle, PhantomData)
}

/// A zone that is under way. It ends with its frame at the latest.
#[must_use = "the zone ends when this is dropped: bind it, as in `let _zone = …`"]
pub struct Zone(i64, NotSend);

impl Drop for Zone {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: It ignores a handle that is not open.
        unsafe { ffi::frame_stats_zone_end(self.0) }
    }
}

/// A number that is plotted with the game's frames. Any thread may use it.
pub fn counter(name: &str) -> Counter {
    Counter(Name::new(name))
}

/// A handle to a counter, which [`counter`] gives.
#[derive(Clone, Copy)]
pub struct Counter(Name);

// SAFETY, for each call: the library copies the name.
impl Counter {
    /// Makes the counter a level, which holds its value from frame to frame.
    pub fn set(&self, value: f64) {
        unsafe { ffi::frame_stats_counter_set(self.0.as_ptr(), value) }
    }

    /// A counter that is only ever added to starts each frame at zero.
    pub fn add(&self, amount: f64) {
        unsafe { ffi::frame_stats_counter_add(self.0.as_ptr(), amount) }
    }
}

/// Labels this instant on the chart.
pub fn mark(label: &str) {
    // SAFETY: The library copies the label.
    unsafe { ffi::frame_stats_mark(Name::new(label).as_ptr()) }
}

fn milliseconds(duration: Duration) -> f64 {
    1000.0 * duration.as_secs_f64()
}
