//! The C library, as `frame_stats.h` declares it.

use std::ffi::{c_char, c_int, c_longlong, c_void, CString};

#[repr(C)]
pub struct Options {
    pub name: *const c_char,
    pub target_fps: f64,
    pub port: c_int,
    pub sampling: c_int,
    pub root: *const c_char,
}

pub const ANY_PORT: c_int = -1;

pub type Handler = unsafe extern "C" fn(user: *mut c_void);

#[repr(C)]
pub struct ControlOptions {
    pub min: f64,
    pub max: f64,
    pub step: f64,
    pub on_change: Option<Handler>,
    pub user: *mut c_void,
}

type Text = *const c_char;
type With = *const ControlOptions;

extern "C" {
    pub fn frame_stats_start(options: *const Options) -> c_int;
    pub fn frame_stats_stop();
    pub fn frame_stats_frame();
    pub fn frame_stats_end();
    pub fn frame_stats_record(when_ms: f64, duration_ms: f64);
    pub fn frame_stats_pause();
    pub fn frame_stats_gpu(duration_ms: f64, frames_ago: c_int);
    pub fn frame_stats_thread(name: Text) -> bool;
    pub fn frame_stats_zone_begin(
        name: Text,
        name_length: usize,
        file: Text,
        file_length: usize,
        line: c_int,
    ) -> c_longlong;
    pub fn frame_stats_zone_end(zone: c_longlong);
    pub fn frame_stats_counter_set(name: Text, value: f64);
    pub fn frame_stats_counter_add(name: Text, amount: f64);
    pub fn frame_stats_mark(label: Text);
    pub fn frame_stats_control_float(name: Text, value: *mut f32, options: With);
    pub fn frame_stats_control_double(name: Text, value: *mut f64, options: With);
    pub fn frame_stats_control_int(name: Text, value: *mut c_int, options: With);
    pub fn frame_stats_control_bool(name: Text, value: *mut bool, options: With);
    pub fn frame_stats_control_color(name: Text, value: *mut u32, options: With);
    pub fn frame_stats_control_text(name: Text, value: *mut c_char, size: usize, options: With);
    pub fn frame_stats_control_choice(
        name: Text,
        index: *mut c_int,
        choices: *const Text,
        count: c_int,
        options: With,
    );
    pub fn frame_stats_action(name: Text, run: Option<Handler>, user: *mut c_void);
    pub fn frame_stats_remove(name: Text);
}

/// A C string of at most `SIZE` bytes with its zero, made without allocating.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Fixed<const SIZE: usize>(pub [u8; SIZE]);

/// The library cuts a name to 128 bytes, so no more are copied.
pub type Name = Fixed<129>;

impl<const SIZE: usize> Fixed<SIZE> {
    pub fn new(text: &str) -> Self {
        let text = before_zero(text);
        let mut length = text.len().min(SIZE - 1);
        while !text.is_char_boundary(length) {
            length -= 1;
        }
        let mut bytes = [0; SIZE];
        bytes[..length].copy_from_slice(&text.as_bytes()[..length]);
        Fixed(bytes)
    }

    pub fn as_ptr(&self) -> Text {
        self.0.as_ptr().cast()
    }
}

pub fn c_string(text: &str) -> CString {
    CString::new(before_zero(text)).unwrap_or_default()
}

fn before_zero(text: &str) -> &str {
    text.split('\0').next().unwrap_or_default()
}
