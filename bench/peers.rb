# frozen_string_literal: true

require "rspec/core"
require "flexmock/rspec"
require "mocha/api"
require "rr/without_autohook"
require "rspec/expectations"
require "rspec/mocks"
require_relative "subjects"

# The same work in each library: set up, send `save(1)` some times from 40 frames deep, verify,
# restore.
module Peers
  DEPTH = 40

  def self.sell(store, count) = Measure.deep(DEPTH) { Shop.new(store).sell(count) }

  # It defines its protocol anew each time, as the peers do their expectations.
  class Ours
    def call(store, count) = check(saves(count), depth: DEPTH, store:) { |shop| shop.sell(count) }

    def saves(count) = protocol { |shop, db| shop.sends(:save).to(db).with(1).exactly(count) }
  end

  # As when the protocol is held in a constant.
  class OursDefinedOnce < Ours
    DEFINED = Hash.new { |protocols, count| protocols[count] = Ours.new.saves(count) }

    def saves(count) = DEFINED[count]
  end

  class RSpecSpy
    include RSpec::Matchers
    include RSpec::Mocks::ExampleMethods

    def call(store, count)
      RSpec::Mocks.with_temporary_scope do
        allow(store).to receive(:save).and_call_original
        Peers.sell(store, count)
        expect(store).to have_received(:save).with(1).exactly(count).times
      end
    end

    def stubbed(store)
      RSpec::Mocks.with_temporary_scope do
        allow(store).to receive(:save).and_return(true)
        Peers.sell(store, 1)
        expect(store).to have_received(:save).with(1)
      end
    end

    def each_time(store, count)
      RSpec::Mocks.with_temporary_scope do
        allow(store).to receive(:save).and_call_original
        shop = Shop.new(store)
        Measure.deep(DEPTH) { count.times { shop.sell_one } }
        expect(store).to have_received(:save).with(1).exactly(count).times
      end
    end

    def through_each(store, count)
      RSpec::Mocks.with_temporary_scope do
        allow(store).to receive(:flush).and_call_original
        Measure.deep(DEPTH) { Shop.new(store).close_natively(count) }
        expect(store).to have_received(:flush).exactly(count).times
      end
    end
  end

  class MochaMock
    include Mocha::API

    def call(store, count)
      mocha_setup
      store.expects(:save).with(1).times(count)
      Peers.sell(store, count)
      mocha_verify
      mocha_teardown
    end
  end

  class RRProxy
    include RR::DSL

    def call(store, count)
      mock.proxy(store).save(1).times(count)
      Peers.sell(store, count)
      RR.verify
      RR.reset
    end
  end

  class FlexMockPartial
    def call(store, count)
      mocks = FlexMock::UseContainer.new
      mocks.flexmock(store).should_receive(:save).with(1).times(count).pass_thru
      Peers.sell(store, count)
      mocks.flexmock_teardown
    end
  end

  ALL = {
    "RSpec spy" => RSpecSpy, "Mocha (does not call through)" => MochaMock, "RR" => RRProxy,
    "FlexMock" => FlexMockPartial
  }.freeze

  def self.through_each(count)
    flushes = protocol { shop.sends(:flush).to(store).exactly(count) }
    { spy: -> { RSpecSpy.new.through_each(Store.new, count) },
      ours: -> { check(flushes, depth: DEPTH) { |shop| shop.close_natively(count) } } }
  end

  # The test calls the subject each time, so each round has a message that the protocol does not
  # name.
  def self.each_time(count)
    saves = protocol { shop.sends(:save).to(store).with(1).exactly(count) }
    { spy: -> { RSpecSpy.new.each_time(Store.new, count) },
      ours: -> { check(saves, depth: DEPTH) { |seller| count.times { seller.sell_one } } } }
  end

  def self.compare(heading, messages:, examples:, ours: Ours, peers: ALL.keys, &new_store)
    pieces = { ours:, **ALL.slice(*peers) }.transform_values do |library|
      -> { examples.times { library.new.call(new_store.call, messages) } }
    end
    times = Measure.interleaved(pieces).transform_values { |seconds| seconds / examples / messages }
    our_time = times.delete(:ours)
    puts "#{heading}: the peer's time over ours"
    times.each { |name, seconds| Measure.ratio(name, seconds, our_time) }
  end
end

return unless $PROGRAM_NAME == __FILE__

puts "No peer finds the sender, and each watches one method of one object, not all methods of two."
Peers.compare("Per message, 1,000 messages", messages: 1_000, examples: 10) { Store.new }
puts "Per message, when the test calls the subject each time: the peer's time over ours"
times = Measure.interleaved(Peers.each_time(1_000))
Measure.ratio("RSpec spy", times[:spy] / 1_000, times[:ours] / 1_000)
puts "Per message through each(&:m): the peer's time over ours"
times = Measure.interleaved(Peers.through_each(1_000))
Measure.ratio("RSpec spy", times[:spy] / 1_000, times[:ours] / 1_000)
Peers.compare("A whole one-message example", messages: 1, examples: 1_000) { Store.new }
Peers.compare(
  "The same, with the protocol defined once",
  messages: 1, examples: 1_000, ours: Peers::OursDefinedOnce, peers: ["RSpec spy"]
) { Store.new }
