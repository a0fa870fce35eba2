# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Makes the findings of one protocol in one test.
    class FindingMaker
      WIDTH = 200
      LONGEST_LINE = 300

      # `common` has the fields that all its findings share.
      def initialize(definition, cast, common)
        @definition = definition
        @cast = cast
        @common = common
        @lines = Printing::Lines.new(cast, WIDTH)
        @code = Printing::Code.new(WIDTH, cast)
        @libraries = cast.parts.filter_map { |part| library_of(part.subject) }
        @is_exhaustive = true
      end

      # One for each cause of a check's failure, and `nil` for each that a comment has disabled.
      def of_check(check)
        causes = check.causes.group_by(&:fault)
        within_count, displaced, unexamined =
          %i[within_count displaced unexamined].map { |fault| causes.delete(fault) || [] }
        faults = causes.values.flatten.sort_by(&:message)
        found = faults.map { |cause| of_cause(cause, check.log) }
        found += of_displaced(displaced, found, check.log)
        @is_exhaustive = unexamined.empty?
        by_key = {}
        found.compact.each do |finding|
          by_key[finding.key] = by_key[finding.key]&.merge(finding, same_test: true) || finding
        end
        within_count.each do |cause|
          add_allowed(by_key, of_cause(cause, check.log, in_full: false))
        end
        by_key.values + found.select(&:nil?)
      end

      # Whether the latest check was searched for all its faults.
      def exhaustive? = @is_exhaustive

      # For a call that its closing message never followed, or `nil` if a comment has disabled it.
      def of_opening(opening, times, is_handed_to_test)
        sent = opening.message
        cause = Matching::Check::Cause.new(
          fault: :missing, expectation: opening.pairing.closings.first, times:, most_at_once: 1,
          samples: samples_of(opening), description: opening.description
        )
        skipped = is_handed_to_test ? sent.stack.test_position : 0
        finding_for(cause, sent, sent.blame(@libraries, skipped:))
      end

      private

      # Two calls that one method has swapped are one mistake, and the first of them is reported.
      def of_displaced(causes, others, log)
        methods = others.compact.map { |other| [other.place.path, other.place.method] }
        found = causes.map do |cause|
          cause.fault = :missing
          of_cause(cause, log)
        end
        found.reject { |one| one && methods.include?([one.place.path, one.place.method]) }
      end

      def samples_of(opening)
        texts = opening.values.grep(String)
        return texts if texts.any? || !opening.message.arguments.empty?

        [Reflection.class_name_of(opening.followed)]
      end

      # A line that sends forty where two are allowed has sent forty, not thirty-eight.
      def add_allowed(by_key, allowed)
        found = allowed && by_key[allowed.key]
        return unless found

        by_key[allowed.key] = found.with(times: found.times + allowed.times,
                                         most_at_once: found.most_at_once + allowed.most_at_once)
      end

      # Unless it is `in_full`, it has only what makes its key and its counts.
      def of_cause(cause, log, in_full: true)
        sent = log.details(cause.message)
        call = cause.call && log.details(cause.call)
        blame = sent.blame(@libraries, call:, depth: cause.description&.within)
        finding = finding_for(cause, sent, blame, in_full:)
        return finding if finding.nil? || finding.origin == "project"

        told_apart = Whereabouts.new(cause, sent, call).tell_apart(finding)
        told_apart unless told_apart.origin == "project" && disabled_at?(told_apart.place)
      end

      def disabled_at?(place)
        frame = Project.frame_at("#{Project.current.root}/#{place.path}", place.line)
        Disabling.new([frame], @common[:rule]).disabled?
      end

      def finding_for(cause, sent, blame, in_full: true)
        disabling = Disabling.new([blame.place, blame.via].compact, @common[:rule])
        return if disabling.disabled?

        line = cause.expectation && @definition.messages[cause.expectation]
        name = cause.fault == :missing ? line.names&.first || "any_message" : sent.name
        words = words_for(cause, sent, line)
        words[:notes] = [*words[:notes], *disabling.notes]
        Finding.new(message: Text.clean(name), times: cause.times,
                    most_at_once: cause.most_at_once, **@common, **words, **where(blame, in_full))
      end

      def words_for(cause, sent, line)
        described = cause.description
        value = described&.value || value_of(cause, sent, line)
        words = { value:, summary: summary_of(cause, sent, line, value) }
        return words unless described

        count = Text.number(cause.occasion_size || cause.times)
        note = described.note&.gsub("%{count}", count)
        words.merge({ subject: described.subject, summary: described.summary,
                      advice: described.advice, notes: [*note] }.compact)
      end

      def where(blame, in_full)
        place = blame.place
        return { origin: blame.origin } unless place

        fields = { origin: blame.origin, place: shown(place), via: blame.via && shown(blame.via) }
        return fields unless in_full

        source = Project.current.line_of(place.file, place.line)
        fields.merge(through: blame.through.map { shown(_1) }, calls: blame.calls.map { shown(_1) },
                     source: source && Text.clip(source, LONGEST_LINE))
      end

      def shown(frame) = Finding::Frame.new(frame.path, frame.line, frame.method_name,
                                            frame.library)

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

        if sent.arguments_kept && !sent.arguments.all? { |one| Hash === one && one.empty? }
          return Text.clip(@code.arguments(sent.arguments, sent.keywords), WIDTH)
        end

        Reflection.class_name_of(sent.receiver) if WeakReference === sent.receiver
      end

      def library_of(subject)
        name = Reflection.name_of(Module === subject ? subject : Reflection.class_of(subject))
        path = name && Originals.file_of_constant(name)
        Project.current.source_of(path).library if path
      rescue NameError, TypeError
        nil
      end
    end
  end
end
