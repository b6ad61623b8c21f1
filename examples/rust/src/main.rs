//! A headless engine loop: walkers cross a landscape at 120 FPS. The next stretch of land is generated on
//! the game's own thread, which is the hitch to look for.
//!
//!     cargo run --release -- [--port N] [--frames N]

mod stats;

use stats::StatsServer;
use std::time::{Duration, Instant};
use std::{env, process, thread};

const FRAME_TIME: Duration = Duration::from_nanos(1_000_000_000 / 120);
const FRAMES_PER_CHUNK: u64 = 180;
const CHUNK_SIZE: usize = 256;
const OCTAVES: i32 = 6;
const WALKERS: usize = 2000;

struct Options {
    port: Option<u16>,
    frames: u64,
}

fn main() {
    let options = parse_options().unwrap_or_else(|| {
        eprintln!("Usage: frame-stats-example [--port N] [--frames N]");
        process::exit(2);
    });

    let mut world = World::new();
    // The game runs with or without its stats.
    let mut stats = StatsServer::start(options.port)
        .inspect(|stats| println!("Serving frame times on port {}", stats.port()))
        .inspect_err(|error| eprintln!("No frame stats: {}. Pass --port with a free one.", error))
        .ok();

    let mut deadline = Instant::now();
    // A frame is sent when the next one starts, hence one more turn than there are frames.
    for frame in 0..=options.frames {
        if let Some(stats) = &mut stats {
            stats.frame();
        }
        if frame % FRAMES_PER_CHUNK == FRAMES_PER_CHUNK - 1 {
            world.load_next_chunk();
        }
        world.step(FRAME_TIME.as_secs_f32());

        // After a late frame, carry on from now instead of rushing to catch up.
        deadline = (deadline + FRAME_TIME).max(Instant::now());
        thread::sleep(deadline.saturating_duration_since(Instant::now()));
    }
}

fn parse_options() -> Option<Options> {
    let mut options = Options {
        port: None,
        frames: u64::MAX,
    };
    let mut args = env::args().skip(1);
    while let Some(flag) = args.next() {
        match flag.as_str() {
            "--port" => options.port = Some(args.next()?.parse().ok()?),
            "--frames" => options.frames = args.next()?.parse().ok()?,
            _ => return None,
        }
    }
    Some(options)
}

struct Walker {
    x: f32,
    y: f32,
}

struct World {
    chunk: usize,
    heights: Vec<f32>,
    walkers: Vec<Walker>,
}

impl World {
    fn new() -> World {
        let place = |index: usize| Walker {
            x: (index * 37 % CHUNK_SIZE) as f32,
            y: (index * CHUNK_SIZE / WALKERS) as f32,
        };
        World {
            chunk: 0,
            heights: generate_terrain(0),
            walkers: (0..WALKERS).map(place).collect(),
        }
    }

    fn load_next_chunk(&mut self) {
        self.chunk += 1;
        self.heights = generate_terrain(self.chunk);
    }

    /// Everyone heads east, and drifts downhill on the way.
    fn step(&mut self, seconds: f32) {
        let size = CHUNK_SIZE as f32;
        let heights = &self.heights;
        let height = |x: f32, y: f32| {
            heights[y as usize % CHUNK_SIZE * CHUNK_SIZE + x as usize % CHUNK_SIZE]
        };
        for Walker { x, y } in &mut self.walkers {
            let slope = height(*x, *y + 1.0) - height(*x, *y);
            *x = (*x + 40.0 * seconds).rem_euclid(size);
            *y = (*y - 200.0 * slope * seconds).rem_euclid(size);
        }
    }
}

fn generate_terrain(chunk: usize) -> Vec<f32> {
    (0..CHUNK_SIZE * CHUNK_SIZE)
        .map(|cell| {
            let x = (chunk * CHUNK_SIZE + cell % CHUNK_SIZE) as f64;
            let y = (cell / CHUNK_SIZE) as f64;
            (0..OCTAVES).map(|octave| ridge(x, y, octave)).sum::<f64>() as f32
        })
        .collect()
}

/// One layer of hills: each octave has twice the detail of the last, and half the height.
fn ridge(x: f64, y: f64, octave: i32) -> f64 {
    let scale = 2f64.powi(octave);
    let (u, v) = (x * scale / 64.0, y * scale / 64.0);
    ((u + v.sin()).sin() * (v + u.cos()).cos()).tanh() / scale
}
