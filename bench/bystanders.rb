# frozen_string_literal: true

require_relative "subjects"

puts "Set-up with 2 million live objects, over set-up with none"
one_message = protocol { shop.sends(:save).to(store) }
stores = ObjectProtocol.any_instance_of(Store)
{
  "two plain objects" => -> { check(one_message) { |shop| shop.sell(1) } },
  "any_instance_of" => lambda {
    one_message.bind(shop: Shop.new(Store.new), store: stores).satisfied_by? { shop.sell(1) }
  }
}.each do |label, example|
  rounds = label == "any_instance_of" ? 20 : 5_000
  timed = lambda do |objects|
    Measure.apart do
      live = Array.new(objects) { Object.new }
      4.times { GC.start }
      Measure.seconds { rounds.times { example.call } }.tap { live.clear } / rounds
    end.first
  end
  Measure.ratio(label, *Array.new(5) { [2_000_000, 0].map(&timed) }.transpose.map(&:min))
end

UNRELATED = {
  "other instances of the watched classes" =>
    "store.save(n) && list << n && list.pop && !store.nil? && store == list",
  "nothing but Method#call, which has a guard" => "saver.call(n)"
}.freeze

puts "Code that touches no participant, over the same code in a process that never loaded the gem"
run = lambda { |source|
  IO.popen([RbConfig.ruby, "-I#{__dir__}/../lib", "-e", source], &:readlines).map(&:to_f)
}
UNRELATED.each do |label, step|
  prelude = <<~RUBY
    now = -> { Process.clock_gettime(Process::CLOCK_MONOTONIC) }
    class Store; def save(n) = n; end
    store, list = Store.new, []
    saver = store.method(:save)
    time = -> { Array.new(40) { started = now.call; 50_000.times { |n| #{step} }; now.call - started }.min }
  RUBY
  watched = "require 'object_protocol'; #{prelude}
             p ObjectProtocol.record(a: Store.new, b: [], &time).result, time.call"
  plain, inside, after = Array.new(7) { ["#{prelude} p time.call", watched].flat_map(&run) }
    .transpose.map(&:min)
  puts "  #{label}"
  Measure.ratio("  inside the block", inside, plain)
  Measure.ratio("  after it", after, plain)
end
