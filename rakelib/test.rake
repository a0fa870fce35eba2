# frozen_string_literal: true

# Through this very Ruby, whatever `rspec` on the PATH would start.
def rspec(*arguments, env: {})
  sh(env, RbConfig.ruby, "-e", 'require "rspec/core"; RSpec::Core::Runner.invoke', "--",
     *arguments, verbose: false)
end

desc "Run the specs and the examples, but for the slow ones"
task(spec: :compile) { rspec("spec", "examples", "--tag", "~slow") }

namespace :spec do
  desc "Run the slow specs: memory, random programs, test runners and whole applications"
  task(slow: :compile) { rspec("spec", "--tag", "slow") }

  desc "Run the specs of watching under GC.stress, and those of enforcing too with compaction"
  task gc: :compile do
    specs = %w[spec/watching spec/sending spec/execution_spec.rb spec/language/values_spec.rb]
    # The order decides which executions have their set-up stressed, so it is fixed.
    %w[stress compact].each do |mode|
      rspec(*specs, "--order", "defined", env: { "GC_MODE" => mode })
    end

    # These start processes of their own, and it is those that are compacted.
    specs = FileList["spec/enforcing/{compaction,findings,units}_spec.rb",
                     "spec/rules/{ruby,rails}_spec.rb"]
    rspec(*specs, "--tag", "~heavy", env: { "GC_MODE" => "compact_children" })
  end

  desc "Run the interception specs under YJIT, and with ZJIT=1 under ZJIT too"
  task jit: :compile do
    # The spec of memory always runs without a JIT.
    specs = FileList["spec/watching/*_spec.rb"].exclude(/memory_spec/)
    # ZJIT can crash here, as docs/installing.adoc says, so it must be asked for.
    jits = { YJIT: "--yjit --yjit-call-threshold=2", ZJIT: ("--zjit" if ENV.key?("ZJIT")) }.compact
    jits.each do |jit, options|
      if RubyVM.const_defined?(jit)
        rspec(*specs, env: { "RUBYOPT" => "#{options} #{ENV.fetch("RUBYOPT", "")}" })
      end
    end
  end
end

desc "Run the Rust tests"
task :cargo_test do
  sh "cargo test --locked --quiet --workspace --exclude object_protocol"
end

desc "Run the everyday tests"
task test: %i[cargo_test spec]
