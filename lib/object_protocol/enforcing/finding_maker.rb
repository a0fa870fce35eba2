# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Makes the findings of one protocol in one test.
    class FindingMaker
      LONGEST_LINE = 300

      class << self
        # The command's `--exclude-under`, as a {Glob} for each.
        attr_accessor :excluded_callers
      end
      @excluded_callers = []

      # `common` has the fields that all its findings share.
      def initialize(definition, cast, common)
        @definition = definition
        @common = common
        @wording = Wording.new(cast)
        @libraries = cast.parts.filter_map { |part| library_of(part.subject) }
        @is_exhaustive = true
      end

      # One for each cause of a check's failure, and `nil` for each that a comment has disabled or
      # a `described_as` has withdrawn.
      def of_check(check)
        causes = check.causes.group_by(&:fault)
        within_count, displaced, unexamined =
          %i[within_count displaced unexamined].map { |fault| causes.delete(fault) || [] }
        faults = causes.values.flatten.sort_by(&:message)
        found = faults.map { |cause| of_cause(cause, check) }
        found += of_displaced(displaced, found, check)
        @is_exhaustive = unexamined.empty?
        by_key = {}
        found.compact.each do |finding|
          by_key[finding.key] = by_key[finding.key]&.merge(finding, same_test: true) || finding
        end
        within_count.each do |cause|
          add_allowed(by_key, of_cause(cause, check, in_full: false))
        end
        Findings::Causes.with_whole_fixes(by_key.values) + found.select(&:nil?)
      end

      # Whether the latest check was searched for all its faults.
      def exhaustive? = @is_exhaustive

      # For a call that its closing message never followed, or `nil` if a comment has disabled it.
      def of_opening(opening, times, is_handed_to_test)
        sent = opening.message
        cause = Matching::Check::Cause.new(
          fault: :missing, expectation: opening.pairing.closings.first, times:, most_at_once: 1,
          samples: samples_of(opening), description: opening.description&.settled
        )
        return if opening.description && cause.description.nil?

        skipped = is_handed_to_test ? sent.stack.test_position : 0
        finding_for(cause, sent, sent.blame(@libraries, skipped:))
      end

      private

      # Two calls that one method has swapped are one mistake, and the first of them is reported.
      def of_displaced(causes, others, check)
        methods = others.compact.map { |other| [other.place.path, other.place.method] }
        found = causes.map do |cause|
          cause.fault = :missing
          of_cause(cause, check)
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
      def of_cause(cause, check, in_full: true)
        if cause.description
          cause.description = cause.description.settled
          return unless cause.description
        end
        sent = check.log.details(cause.message)
        call = cause.call && check.log.details(cause.call)
        blame = sent.blame(@libraries, call:, depth: cause.description&.within)
        finding = finding_for(cause, sent, blame, in_full:)
        return unless finding

        finding = naming_earlier(finding, check, cause.after, call) if follows_another?(cause)
        finding = finding.with(for_any_caller: true) if for_any_caller?(cause, finding)
        placed = Whereabouts.new(cause, sent, call).settle(finding)
        has_moved_to_project = placed.origin == "project" && !placed.place.equal?(finding.place)
        placed unless has_moved_to_project && disabled_at?(placed.place)
      end

      # A loop is at fault whoever calls it, and so is a line that is forbidden everywhere. A line
      # in a transaction is at fault only together with the caller that has begun that.
      def for_any_caller?(cause, finding)
        is_in_context = cause.call || cause.after || cause.description&.within
        return !finding.cause.nil? if is_in_context || cause.fault != :forbidden

        @definition.demands[cause.expectation].clause.nil? && !@definition.origin.nil?
      end

      def follows_another?(cause) = !cause.after.nil? && cause.after != cause.message

      # The message that a `whenever` has waited for.
      def naming_earlier(finding, check, id, call)
        sent = check.log.details(id)
        blame = sent.blame(@libraries, call:)
        return finding unless blame.place

        place = shown(blame.place)
        earlier = line_beside(finding, blame.calls.map { |frame| shown(frame) }) || place
        what = @wording.of_earlier(sent, check.native.description_of(id)&.settled)
        inside = " (at #{place})" unless earlier.to_s == place.to_s
        finding.with(earlier:, notes: ["after #{earlier}, which #{what}#{inside}", *finding.notes])
      end

      # Of these lines, the nearest whose method has also led to the finding.
      def line_beside(finding, frames)
        methods = finding.calls.map { |frame| [frame.path, frame.method] }
        frames.find { |frame| methods.include?([frame.path, frame.method]) }
      end

      def disabled_at?(place)
        frame = Project.frame_at("#{Project.current.root}/#{place.path}", place.line)
        Disabling.new([frame], @common[:rule]).disabled?
      end

      def finding_for(cause, sent, blame, in_full: true)
        frames = [blame.place, blame.via, head_of(cause)].compact.uniq(&:to_s)
        disabling = Disabling.new(frames, @common[:rule])
        return if disabling.disabled?

        line = cause.expectation && @definition.messages[cause.expectation]
        words = @wording.of(cause, sent, line)
        words[:notes] = [*words[:notes], *disabling.notes]
        Finding.new(times: cause.times, most_at_once: cause.most_at_once, **@common, **words,
                    **where(blame, in_full), **cause.description&.details.to_h,
                    excluded_under: excluded_under(sent))
      end

      # The line that has a loop's list, at which a report puts the loop's entry.
      def head_of(cause)
        list = cause.description&.details&.fetch(:list, nil)
        Project.frame_at("#{Project.current.root}/#{list[:path]}", list[:line]) if list
      end

      # A finding has only its nearest calls, so the whole stack is asked here.
      def excluded_under(sent)
        globs = FindingMaker.excluded_callers
        paths = globs.empty? ? [] : sent.stack&.frames&.map(&:path)&.uniq
        globs.find { |glob| paths&.any? { |path| glob.covers?(path) } }&.to_s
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
