//! Tells the compiler which Ruby this is, and the linker how to make an extension for it.

use rb_sys_build::RbConfig;

fn main() {
    println!("cargo:rerun-if-changed=build.rs");
    println!("cargo:rerun-if-env-changed=RUBY");
    println!("cargo:rustc-check-cfg=cfg(ruby_3_1)");
    if RbConfig::current().major_minor() == Some((3, 1)) {
        println!("cargo:rustc-cfg=ruby_3_1");
    }
    // Ruby's own symbols are resolved when it loads the library. Linux allows that by default.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "macos") {
        println!("cargo:rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup");
    }
}
