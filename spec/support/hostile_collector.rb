# frozen_string_literal: true

# `rake spec:gc` runs the interception specs again with GC_MODE set. The collector is hostile only
# while the gem is at work, since RSpec itself allocates far too much for it.
module HostileCollector
  MODE = ENV.fetch("GC_MODE", nil)
  MINOR_COLLECTION_AT_EVERY_ALLOCATION = 0x01

  def self.around
    before = GC.stress
    MODE == "stress" ? GC.stress = MINOR_COLLECTION_AT_EVERY_ALLOCATION : GC.compact
    result = yield
    GC.compact if MODE == "compact"
    result
  ensure
    GC.stress = before
  end

  # Setting up allocates the most, and is much the same each time, so under stress only some
  # executions have it all.
  def self.around_some(&)
    @executions = @executions.to_i + 1
    MODE == "stress" && @executions % 12 != 1 ? yield : around(&)
  end

  module Recording
    def record(**participants, &block)
      HostileCollector.around_some { super(**participants) { HostileCollector.around(&block) } }
    end
  end

  module Checking
    def satisfied_by?(...) = HostileCollector.around { super }
  end

  module Sending
    def matches?(...) = HostileCollector.around_some { super }

    def does_not_match?(...) = HostileCollector.around_some { super }
  end
end

if HostileCollector::MODE == "compact_children"
  ENV["RUBYOPT"] =
    "#{ENV.fetch("RUBYOPT", "")} -r#{File.expand_path("../fixtures/compacting", __dir__)}"
elsif HostileCollector::MODE
  # Before 3.1.5, Ruby's compiler lacks a write barrier, and can crash if it runs under stress. So
  # what the gem loads at first use is loaded now.
  parts = %w[documenting enforcing reporting satisfaction_attempt]
  parts += %w[checking/sending/nearness checking/sending/report]
  parts.each { |part| require "object_protocol/#{part}" }
  require "ripper"

  # Ruby 3.1 crashes if compaction is turned on in the middle of a collection, so that is ended.
  GC.start
  GC.auto_compact = true if HostileCollector::MODE == "compact"
  ObjectProtocol.singleton_class.prepend(HostileCollector::Recording)
  ObjectProtocol.prepend(HostileCollector::Checking)
  Object.new.extend(ObjectProtocol::RSpecMatchers).send_to([], :push).class
    .prepend(HostileCollector::Sending)
  RSpec.configure do |config|
    config.filter_run_excluding :heavy, :subprocess
    # Stress makes all garbage old, and each minor collection marks much of it again. Left to pile
    # up, it takes hours.
    config.before { GC.start }
  end
end
