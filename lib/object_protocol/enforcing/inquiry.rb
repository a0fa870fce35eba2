# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Makes the findings of one check that has failed: one for each cause.
    class Inquiry
      WIDTH = 200
      RAILS = %w[
        actioncable actionmailer actionpack actionview activejob activemodel activerecord
        activesupport railties
      ].freeze

      # `common` has the fields that all findings of this rule and test share.
      def initialize(check, common)
        @check = check
        @log = check.log
        @common = common
        @lines = Printing::Lines.new(@log.cast, WIDTH)
        @code = Printing::Code.new(WIDTH, @log.cast)
        @carriers = carriers
      end

      # The finding that there will be if the line's message never follows the call.
      def finding_if_missing(call, line)
        samples = call.values.values.grep(String)
        if samples.empty? && @log.details(call.message).arguments.empty?
          samples = call.values.values.first(1).map { |object| Reflection.class_name_of(object) }
        end
        finding_for(Matching::Check::Cause.new(fault: :missing, expectation: line, samples:,
                                               message: call.message))
      end

      def findings
        within_count, faults = @check.causes.partition { |cause| cause.fault == :within_count }
        by_key = {}
        faults.each do |cause|
          finding = finding_for(cause)
          by_key[finding.key] = by_key[finding.key]&.merge(finding, same_test: true) || finding
        end
        within_count.each { |cause| add_allowed(by_key, finding_for(cause)) }
        by_key.values
      end

      private

      # A line that sends forty where two are allowed has sent forty, not thirty-eight.
      def add_allowed(by_key, allowed)
        found = by_key[allowed.key]
        return unless found

        by_key[allowed.key] = found.with(times: found.times + allowed.times,
                                         most_at_once: found.most_at_once + allowed.most_at_once)
      end

      def finding_for(cause)
        sent = @log.details(cause.message)
        trail = Trail.new(@log, cause.message, cause.call, @carriers)
        line = cause.expectation && @check.definition.messages[cause.expectation]
        value = value_of(cause, sent, line)
        name = cause.fault == :missing ? line.names&.first || "any_message" : sent.name
        summary = summary_of(cause, sent, line, value)
        Finding.new(message: Text.clean(name), value:, summary:, times: cause.times,
                    most_at_once: cause.most_at_once, **@common, **where(trail))
      end

      def where(trail)
        return { origin: trail.origin } unless trail.place

        { origin: trail.origin, place: trail.place.to_finding, via: trail.via&.to_finding,
          through: trail.through.map(&:to_finding), calls: trail.calls.map(&:to_finding),
          source: Session.line_of(trail.place.source.file, trail.place.line) }
      end

      def summary_of(cause, sent, line, value)
        return [line.wording, value].compact.join(" ") if line&.wording

        suffix = " (#{value})" if value
        if cause.fault == :missing
          return "never sent #{@lines.names(line)} to #{line.receiver} " \
                 "after #{sent.name.inspect}#{suffix}"
        end

        manner = " out of turn or too often" unless cause.fault == :forbidden
        "sent #{sent.name.inspect} to #{@lines.who(sent.receiver)}#{manner}#{suffix}"
      end

      # The value of a `for_each`, or else the arguments, or else which kind of object got it.
      def value_of(cause, sent, line)
        sample = cause.samples.first
        return Text.clip(sample, WIDTH) if String === sample && line&.wording
        return @lines.value(sample) unless cause.samples.empty?

        unless sent.arguments.all? { |argument| Hash === argument && argument.empty? }
          return Text.clip(@code.arguments(sent.arguments, sent.keywords), WIDTH)
        end

        Reflection.class_name_of(sent.receiver) if Faded === sent.receiver
      end

      # A test that enqueues a job has done so itself, though ActiveJob's own lines lie between.
      def carriers
        libraries = @log.cast.parts.filter_map { |part| library_of(part[:subject]) }
        libraries.intersect?(RAILS) ? libraries | RAILS : libraries
      end

      def library_of(subject)
        name = Reflection.name_of(Module === subject ? subject : Reflection.class_of(subject))
        path, = Object.const_source_location(name) if name
        Session.project.source_of(path).library if String === path
      rescue NameError, TypeError
        nil
      end
    end
  end
end
