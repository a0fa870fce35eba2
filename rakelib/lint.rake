# frozen_string_literal: true

require_relative "unmarked_values"

desc "Refuse a local collection of Ruby values in the extension"
task :unmarked_values do
  listing = File.expand_path("target/extension.mir")
  sources = FileList["ext/object_protocol/src/**/*.rs"]
  # Cargo would not run the compiler again for an unchanged crate.
  sh "cargo clean --quiet --package object_protocol --target-dir target/listing"
  sh({ "RUBY" => RbConfig.ruby }, "cargo", "rustc", "--locked", "--quiet", "--package",
     "object_protocol", "--target-dir", "target/listing", "--", "--emit=mir=#{listing}")
  found = UnmarkedValues.new(sources.to_h { [_1, File.read(_1)] }, File.read(listing)).to_a
  abort "Nothing marks these. See vm/marking.rs.\n#{found.join("\n")}" if found.any?
end

desc "Run RuboCop, rustfmt and clippy"
task lint: :unmarked_values do
  sh "rubocop --format simple"
  sh "cargo fmt --all --check"
  sh({ "RUBY" => RbConfig.ruby },
     "cargo clippy --locked --quiet --workspace --all-targets -- -D warnings")
end

desc "Validate the signatures, and check the source against them as the specs run"
task types: :compile do
  ruby Gem.bin_path("rbs", "rbs"), "-I", "sig", "validate", "--silent", verbose: false
  # The checker adds frames to every call, and refuses the bad input that some specs give on
  # purpose.
  skipped = %w[located ill_typed heavy subprocess].flat_map { |tag| ["--tag", "~#{tag}"] }
  rspec("--require", "./.ci/runtime_types", *skipped, "spec", "examples",
        env: { "PROGRAMS" => "5" })
end
