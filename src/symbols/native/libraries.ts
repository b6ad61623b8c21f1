/** Tells the game's own native code from what it only calls. */

const systemModule = /^$|^\[|^(\/usr(\/local)?)?\/lib(32|64)?\/|^\/run\/host\/|^[a-z]:\/windows\//i;

const librarySource = new RegExp(
  [
    '^/usr/(local/)?(include|lib|share/(cargo|mingw-w64)|x86_64-[\\w-]+)/',
    '/include/c\\+\\+/|/(sysroot|\\w+\\.sdk)/usr/include/|^/nix/store/',
    // A compiler's own headers, wherever it is installed, and the intrinsics among them.
    '/lib(64)?/(gcc|clang)/.*/include/|/\\w*intrin\\.h$|/arm_neon\\.h$',
    '(^|/)frame_stats\\.h$',
    '/(libgcc|libstdc\\+\\+-v3|mingw-w64-(crt|libraries)|compiler-rt|sysdeps|vctools)/',
    '/(Microsoft Visual Studio|Windows Kits)/',
    '^/rustc?/|/\\.rustup/|/\\.cargo/(registry|git)/|/library/(std|core|alloc)/src/',
    '/(vcpkg_installed|\\.conan2?|_deps)/',
  ].join('|'),
  'i',
);

/** The names that belong to the standard libraries, to the compiler's runtime and to our SDK. */
const libraryName =
  /^(std|core|alloc|hashbrown|__gnu_cxx|frame_stats)::|^(_[_A-Z]|_start$|_mm\d*_|fst_|frame_stats_(scope::|\w+$))/;

export function isSystemModule(path: string): boolean {
  return systemModule.test(path.replaceAll('\\', '/'));
}

export function isLibraryCode(name: string, file: string): boolean {
  return librarySource.test(file.replaceAll('\\', '/')) || libraryName.test(name);
}
