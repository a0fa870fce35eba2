# frozen_string_literal: true

require "object_protocol/rspec"
require_relative "subjects"

puts "300 frames deep over 10 frames deep, per message"
flushes = protocol { shop.sends(:flush).to(store).at_least(:once) }
callers = { "a Ruby caller" => [:close, 50_000],
            "a native caller, each(&:m)" => [:close_natively, 2_000] }
callers.each do |label, (method, count)|
  pieces = [300, 10].to_h do |depth|
    [depth, -> { check(flushes, depth:) { |shop| shop.public_send(method, count) } }]
  end
  Measure.ratio(label, *Measure.interleaved(pieces).values.map { |seconds| seconds / count })
end

puts "A message that a library sends, whose call site must be looked for, over one from the " \
     "user's own code"
library = "#{RbConfig::CONFIG.fetch("rubylibdir")}/a_library.rb"
pieces = [library, __FILE__].to_h do |path|
  name = :"relay#{path.hash.abs}"
  Shop.class_eval("def #{name} = @store.flush", path) # rubocop:disable Style
  Shop.class_eval("def #{name}s = 50_000.times { #{name} }", __FILE__, __LINE__)
  [path, -> { check(flushes, depth: 40) { |shop| shop.public_send(:"#{name}s") } }]
end
Measure.ratio("one frame away",
              *Measure.interleaved(pieces).values.map { |seconds| seconds / 50_000 })

puts "1,000,000 messages over 100,000"
kinds = [["an integer argument", :save, :sell, 1], ["a new string", :note, :write, String]]
kinds.each do |label, name, method, value|
  run = lambda do |count|
    counted = protocol { shop.sends(name).to(store).with(value).exactly(count) }
    Measure.apart { Measure.seconds { check(counted) { |shop| shop.public_send(method, count) } } }
  end
  runs = Array.new(7) { [1_000_000, 100_000].map(&run) }.transpose
  Measure.ratio(label, *runs.map { |same| same.map(&:first).min })
  Measure.row("  peak memory", "#{runs.first.map(&:last).max / 1_000_000} bytes a message")
end

_, bytes = Measure.apart do
  ObjectProtocol.record(store: store = Store.new) { Shop.new(store).write(1_000_000) }.result
end
Measure.row("  peak memory, if recorded for checking afterwards",
            "#{bytes / 1_000_000} bytes a message")

puts "A failure after 1,000,000 messages"
failing = protocol do
  shop.sends(:save).to(store).at_least(:once)
  shop.sends(:flush).to(store)
end
matchers = Object.new.extend(ObjectProtocol::RSpecMatchers)
record = lambda {
  ObjectProtocol.record(store: store = Store.new, shop: shop = Shop.new(store)) do
    shop.sell(1_000_000)
  end
}
execution = record.call
match = -> { matchers.be_satisfied_by(execution).tap { |matcher| matcher.matches?(failing) } }
failed = match.call
pieces = { report: -> { failed.failure_message }, record:, both: -> { match.call.failure_message } }
times = Measure.interleaved(pieces, rounds: 7)
Measure.ratio("the report, over the recording", times[:report], times[:record])
Measure.ratio("matching and the report, over the recording", times[:both], times[:record])
