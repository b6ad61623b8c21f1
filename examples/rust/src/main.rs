//! A headless engine loop: walkers cross a landscape at 120 FPS. The next stretch of land is generated on
//! the game's own thread, which is the hitch to look for.
//!
//!     cargo run --release -- [--port N] [--frames N]

use std::time::{Duration, Instant};
use std::{env, process, thread};

const FPS: u32 = 120;
const FRAME_TIME: Duration = Duration::from_nanos(1_000_000_000 / FPS as u64);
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

    let stats = frame_stats::start_with(frame_stats::Options {
        name: Some("walkers"),
        target_fps: Some(FPS.into()),
        port: options.port,
        sampling: true,
        root: Some(env!("CARGO_MANIFEST_DIR")),
    });
    if let Some(port) = stats.port() {
        println!("Serving frame times on port {port}");
    }
    let octaves = stats.slider("terrain/octaves", OCTAVES, 1..=12);
    let next_chunk = stats.action("terrain/next chunk");
    let chunks = stats.counter("chunks");

    let mut world = World::new();
    let mut deadline = Instant::now();
    // A frame is sent when the next one starts, hence one more turn than there are frames.
    for frame in 0..=options.frames {
        stats.begin();
        if next_chunk.pressed() || frame % FRAMES_PER_CHUNK == FRAMES_PER_CHUNK - 1 {
            let _zone = stats.zone("terrain");
            world.load_next_chunk(octaves.get());
            chunks.set(world.chunk as f64);
        }
        world.step(FRAME_TIME.as_secs_f32());
        stats.end();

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
            heights: generate_terrain(0, OCTAVES),
            walkers: (0..WALKERS).map(place).collect(),
        }
    }

    fn load_next_chunk(&mut self, octaves: i32) {
        self.chunk += 1;
        self.heights = generate_terrain(self.chunk, octaves);
    }

    /// Everyone heads east, and drifts downhill on the way.
    fn step(&mut self, seconds: f32) {
        let _zone = frame_stats::zone("walkers");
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

fn generate_terrain(chunk: usize, octaves: i32) -> Vec<f32> {
    (0..CHUNK_SIZE * CHUNK_SIZE)
        .map(|cell| {
            let x = (chunk * CHUNK_SIZE + cell % CHUNK_SIZE) as f64;
            let y = (cell / CHUNK_SIZE) as f64;
            (0..octaves).map(|octave| ridge(x, y, octave)).sum::<f64>() as f32
        })
        .collect()
}

/// One layer of hills: each octave has twice the detail of the last, and half the height.
fn ridge(x: f64, y: f64, octave: i32) -> f64 {
    let scale = 2f64.powi(octave);
    let (u, v) = (x * scale / 64.0, y * scale / 64.0);
    ((u + v.sin()).sin() * (v + u.cos()).cos()).tanh() / scale
}
