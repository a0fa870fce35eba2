# frozen_string_literal: true

require_relative "checking/internals"
require_relative "checking/recorder"
require_relative "checking/execution"
require_relative "checking/early_exit"
require_relative "checking/live"
require_relative "checking/waiting"

class ObjectProtocol
  # Checks a protocol, live or afterwards, for a test. Every adapter goes through here.
  module Checking
    # A check, and the doubts that arose in making it. The block gives the check with its verdict.
    # That is put off if it was `live`, and may pass with no need of it.
    class Result
      def initialize(live = nil, doubts = nil, &decide)
        @live = live
        @doubts = doubts
        @decide = decide
        @check = nil
      end

      # Whether the test passes, given the verdict that it wants. It raises or warns if that may be
      # an accident.
      def passes?(wanted)
        return true if @doubts.nil? && @live&.beyond_doubt?(wanted)

        Vetting.review(check, wanted, @doubts || [])
        check.satisfied? == wanted
      end

      def check = @check ||= @decide.call

      def report(colour: false) = Reporting::Report.new(check, colour:).to_s
    end

    class << self
      # Something to call with each check that has its verdict.
      attr_accessor :listener

      # `method` is what the user called, for the errors.
      def run(protocol, execution, block, method, within: nil)
        internals = Internals.of(protocol)
        if execution && block
          Mistake.raise(ArgumentError, "#{method} takes an execution or a block. Pass only one.")
        end
        Mistake.no_block(method) unless execution || block
        if execution && within
          Mistake.raise(ArgumentError,
                        "within waits for messages, and a recorded execution has ended. Pass a " \
                        "block.")
        end
        definition = internals.definition
        result = block ? live(internals, block, within) : afterwards(definition, log_of(execution))
        listener&.call(result.check)
        result
      end

      def afterwards(definition, log)
        unless definition.selectors.empty?
          Mistake.raise(DefinitionError, "this protocol has participants or kinds in its lines, " \
                                         "which were not recorded. Check the block live.")
        end
        expect_names(definition.names, log)
        Vetting::Answers.new(definition, log.cast, log).verify_recorded
        Result.new { Matching::Check.new(definition, log).read_log }
      end

      def log_of(execution) = Recorder.of(execution).log

      def expect_names(names, log)
        unknown = names - log.cast.names
        return if unknown.empty?

        Mistake.raise(BindingError, "the execution has no participant named " \
                                    "#{unknown.join(" or ")}. Record one under that name, or use " \
                                    "one of: #{log.cast.names.join(", ")}.")
      end

      private

      def live(internals, block, within)
        definition = internals.definition
        cast = internals.cast
        doubts = [left_over(cast)] if cast.left_over?
        blocks = Matching::Blocks.new(definition, cast)
        live = Live.new(Watching::Sessions.of_protocol(definition.native, cast, blocks), internals)
        live.watch(within.nil? ? block : Waiting.after(block, within, live), cast.scope_for(block))
        Result.new((live if Vetting.sound?(definition, cast)), doubts) do
          check = live.check
          Vetting::Answers.new(definition, cast, check.log).verify
          check.decide
        end
      end

      def left_over(cast)
        Vetting::Doubt.new("this protocol is still bound to the objects of another test, from " \
                           "#{cast.location}. Bind it in this one too, or use " \
                           "bound_to.", Places.users_frames.first)
      end
    end
  end
end
