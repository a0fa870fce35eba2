# frozen_string_literal: true

require "object_protocol/rspec"
require_relative "peers"

# `send_to` in the work that bench/peers.rb gives each library.
class ShortForm
  include RSpec::Matchers
  include ObjectProtocol::RSpecMatchers

  def call(store, count)
    expect { Peers.sell(store, count) }.to send_to(store, :save).with(1).exactly(count).times
  end

  def stubbed(store)
    expect { Peers.sell(store, 1) }.to send_to(store, :save).with(1).stubbed(true)
  end

  # The test calls the subject each time.
  def each_time(count, with_sender:)
    store = Store.new
    shop = Shop.new(store)
    matcher = send_to(store, :save).with(1).exactly(count).times
    matcher.from(shop) if with_sender
    expect { Measure.deep(Peers::DEPTH) { count.times { shop.sell_one } } }.to matcher
  end
end

COUNT = 1_000

puts "A whole one-message example: the time of a spy that calls through, over ours"
libraries = { spy: Peers::RSpecSpy, "send_to" => ShortForm,
              "a protocol in a constant" => Peers::OursDefinedOnce }
pieces = libraries.transform_values do |library|
  -> { COUNT.times { library.new.call(Store.new, 1) } }
end
times = Measure.interleaved(pieces)
spy = times.delete(:spy)
times.each { |label, seconds| Measure.ratio(label, spy / COUNT, seconds / COUNT) }

puts "The same with the method replaced: the time of a spy that returns a value, over ours"
# A stub checks the real method's signature. RSpec does so only with this setting, which
# `rspec --init` turns on.
spies = lambda do |verifies|
  RSpec::Mocks.configuration.verify_partial_doubles = verifies
  COUNT.times { Peers::RSpecSpy.new.stubbed(Store.new) }
ensure
  RSpec::Mocks.configuration.verify_partial_doubles = false
end
pieces = { plain: -> { spies.call(false) }, verifying: -> { spies.call(true) },
           ours: -> { COUNT.times { ShortForm.new.stubbed(Store.new) } } }
times = Measure.interleaved(pieces, rounds: 40).transform_values { |seconds| seconds / COUNT }
Measure.ratio("send_to, stubbed", times[:plain], times[:ours])
Measure.ratio("the same, if the spy verifies the signature too", times[:verifying], times[:ours])

puts "One message of 1,000, when the test calls the subject each time"
pieces = {
  spy: -> { Peers::RSpecSpy.new.each_time(Store.new, COUNT) },
  "send_to, with no sender asked for" => -> { ShortForm.new.each_time(COUNT, with_sender: false) },
  "send_to, with its sender" => -> { ShortForm.new.each_time(COUNT, with_sender: true) },
  "a protocol, with its sender" => Peers.each_time(COUNT).fetch(:ours)
}
times = Measure.interleaved(pieces, rounds: 40)
spy = times.delete(:spy)
times.each { |label, seconds| Measure.ratio(label, spy / COUNT, seconds / COUNT) }
