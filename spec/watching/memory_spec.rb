# frozen_string_literal: true

RSpec.describe "After 50,000 executions", :heavy, :slow, :subprocess do
  it "memory and ancestor chains are flat, and participants have been collected" do
    # YJIT keeps a little of what it has compiled for each execution, as docs/installing.adoc says.
    without_jit = { "RUBYOPT" => ENV.fetch("RUBYOPT", "").gsub(/--[yz]jit\S*/, ""),
                    "RUBY_YJIT_ENABLE" => nil }
    output, = run_ruby("-robject_protocol", "-e", <<~'RUBY', env: without_jit)
      class Worker; def call(list) = list << "text"; end
      class Job; def run = 1; end
      protocol = ObjectProtocol.new(:worker, :list, :jobs) { worker.sends(:<<).to(list) }
      kept = []
      measure = lambda do |rounds|
        rounds.times do |round|
          # Ruby 4.1 would let garbage pile up, and never give the room back.
          GC.start if round % 250 == 0
          bound = protocol.bound_to(worker: Worker.new, list: kept.clear, jobs: ObjectProtocol.any_instance_of(Job))
          abort "not satisfied" unless bound.satisfied_by? { worker.call(list) }
        end
        3.times { GC.start }
        [GC.stat(:heap_live_slots), `ps -o rss= -p #{$$}`.to_i, kept.singleton_class.ancestors.size + Job.ancestors.size]
      end
      before, after = measure.call(5_000), measure.call(45_000)
      puts after.zip(before).map { _1 - _2 }, ObjectSpace.each_object(Worker).count
    RUBY
    slots, kilobytes, ancestors, workers = output.lines.map { |line| Integer(line) }
    expect({ slots:, kilobytes:, ancestors:, workers: })
      .to match(slots: be < 500, kilobytes: be < 8_000, ancestors: 0, workers: be < 10)
  end
end
