use std::{env, path::Path};

fn main() {
    // The repository has the library's parts, and the npm package has them joined.
    let folder = ["../c/src", "../c"]
        .into_iter()
        .find(|folder| Path::new(folder).join("frame_stats.h").exists())
        .expect("This crate needs the folder `c` beside its own.");
    println!("cargo:rerun-if-changed={folder}");
    println!("cargo:rerun-if-changed=src/frame_stats.c");
    // It is optimised in every profile, since its cost is part of each frame that it times.
    cc::Build::new()
        .file("src/frame_stats.c")
        .include(folder)
        .opt_level(2)
        .compile("frame_stats");
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        println!("cargo:rustc-link-lib=ws2_32");
    }
}
