# frozen_string_literal: true

desc "Run RuboCop, rustfmt and clippy"
task :lint do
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
