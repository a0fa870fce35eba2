# frozen_string_literal: true

require "json"

class ObjectProtocol
  module Command
    # Reads the JSON results of an earlier run.
    class ResultsFile
      VERSION = 1
      MEGABYTES = 512
      COUNT = ->(value) { Integer === value && value >= 0 }
      TEXT = ->(value) { String === value && value.valid_encoding? }
      TEXTS = ->(value) { Array === value && value.all?(TEXT) }
      FRAME = lambda do |value|
        Hash === value && TEXT[value[:path]] && COUNT[value[:line]] &&
          value.values_at(:method, :library).compact.all?(TEXT)
      end
      FRAMES = ->(value) { Array === value && value.all?(FRAME) }
      FIX = ->(value) { FRAME[value] && TEXT[value[:includes]] }
      LIST = lambda do |value|
        FRAME[value] && COUNT[value[:size]] && value.values_at(:source, :records).all?(TEXT)
      end

      REQUIRED = {
        rule: TEXT, message: TEXT, origin: /\A(project|dependency|test)\z/, place: FRAME,
        times: COUNT, test_count: COUNT
      }.freeze
      OPTIONAL = {
        via: FRAME, through: FRAMES, calls: FRAMES, value: TEXT, tests: TEXTS, title: TEXT,
        advice: TEXT, summary: TEXT, source: TEXT, rerun: TEXT, most_at_once: COUNT,
        subject: TEXT, notes: TEXTS, former_rule: TEXT, former_subject: TEXT,
        severity: /\A(error|note)\z/, concerns: TEXT, cause: TEXT, fix: FIX, list: LIST,
        association: TEXT, earlier: FRAME, for_any_caller: true
      }.freeze

      def initialize(path)
        @path = path
      end

      def add_to(results)
        whole = fields_of(parse, "the file", { tests: COUNT, rules: Array, findings: Array },
                          { partial: TEXTS, problems: TEXTS, tests_passed: ->(_) { true },
                            remarks: TEXTS, unrendered_actions: TEXTS, used_comments: TEXTS })
        results.tests += whole[:tests]
        results.gaps.replace(results.gaps | whole.fetch(:partial, []))
        results.problems.concat(whole.fetch(:problems, []))
        results.problems << "#{@path} is of a run that watched no test." if whole[:tests].zero?
        results.tests_passed &&= whole[:tests_passed] != false
        add_what_was_not_seen(whole, results)
        add_lists(whole, results)
      end

      private

      # A file of an earlier release does not say which comments it has used.
      def add_what_was_not_seen(whole, results)
        results.rule_remarks.replace(results.rule_remarks | whole.fetch(:remarks, []))
        actions = whole.fetch(:unrendered_actions, [])
        results.unrendered_actions.replace(results.unrendered_actions | actions)
        results.used_comments &&= whole[:used_comments]&.union(results.used_comments)
      end

      def add_lists(whole, results)
        whole[:rules].each.with_index(1) do |given, number|
          rule = fields_of(given, "rule #{number}", { name: TEXT, tests: COUNT },
                           { exercised: COUNT, title: TEXT, advice: TEXT })
          results.add_rule(*rule.values_at(:name, :tests, :exercised, :title, :advice))
        end
        whole[:findings].each.with_index(1) do |given, number|
          results.add(Finding.from_h(fields_of(given, "finding #{number}", REQUIRED, OPTIONAL)))
        end
      end

      def parse
        text = Findings::TextFile.read(@path, megabytes: MEGABYTES)
        whole = JSON.parse(text, symbolize_names: true)
        version = whole[:version] if Hash === whole
        if Integer === version && version > VERSION
          raise Findings::BadFile, "#{@path} has version #{version}, from a later release. " \
                                   "Upgrade the gem."
        end
        version == VERSION ? whole : refuse("it does not have version #{VERSION}")
      rescue JSON::ParserError, EncodingError
        refuse("it is not JSON, or has been cut short")
      end

      def fields_of(given, what, required, optional)
        refuse("#{what} is not an object") unless Hash === given
        fields = given.slice(*required.keys, *optional.keys).compact
        wrong = required.keys.find { |key| !fields.key?(key) }
        wrong ||= fields.keys.find { |key| !((required[key] || optional[key]) === fields[key]) }
        wrong ? refuse("#{what} has no valid #{wrong}") : fields
      end

      def refuse(reason)
        raise Findings::BadFile, "#{@path} is not a results file: #{reason}. Write one with " \
                                 "object_protocol check --format json --out FILE."
      end
    end
  end
end
