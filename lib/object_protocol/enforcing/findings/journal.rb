# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Reads the scratch file to which every process of a run appends what it finds, as it finds it.
    # So a worker that crashes loses nothing, and none needs memory for its findings.
    #
    # A record is one line: a marshalled array in Base64, and a full stop. A line break comes before
    # it too, so that one which a full disk has cut short spoils no other.
    class Journal
      FILE = "journal"
      # An empty file, which a process removes if it could not write a record.
      PROOF_OF_WHOLENESS = "whole"
      FULL = "the temporary folder was full or gone, so some records were lost. Make room there, " \
             "or set TMPDIR."

      def self.line_for(marshalled) = "\n#{[marshalled].pack("m0")}.\n"

      # The names that participants are bound by, and that some process has seen defined.
      attr_reader :defined_names
      # Those that a worker has not seen defined, each with the path and the line of its protocol.
      attr_reader :absent_names

      # The rules that a worker of a suite has had something to judge by.
      attr_reader :exercised_names

      def initialize
        @exercised_names = []
        @actions = { rendered: {}, unrendered: {} }
        @waiting_rules = {}
        @defined_names = []
        @absent_names = []
        @running = Hash.new(0)
        @headings = {}
        @on_disk = []
        start_afresh
      end

      # `lines` is a String or a File.
      def read(lines)
        lines.each_line(chomp: true) do |line|
          take(*decode(line)) unless line.empty?
        end
        self
      end

      # Settles the findings that stand only if a file has been left. The block says if one exists.
      def look_on_disk(&exists)
        @on_disk.shift(@on_disk.size).each do |finding, only_warn, paths|
          left = paths.count(&exists)
          add_finding(finding.with(times: left), only_warn) if left.positive?
        end
      end

      # All that it has read.
      def results
        @failing.each { |finding| @results.add(finding) }
        if @running.each_value.any?(&:positive?)
          @results.gaps << "a process stopped before its tests had ended."
        end
        @results.known_rules.concat(@waiting_rules.keys)
        @results.rule_remarks.concat(@waiting_rules.except(*@results.rules.keys).values.compact)
        @results.unrendered_actions.replace(@actions[:unrendered].keys - @actions[:rendered].keys)
        @results
      end

      # Since the last call: the results of the protocols that only warn, and the others' findings.
      def take_by_severity
        taken = [@results, @failing]
        start_afresh
        taken
      end

      private

      def start_afresh
        @results = Results.new
        @failing = []
      end

      def decode(line)
        return [:gap, FULL] unless line.end_with?(".")

        Marshal.load(line.chop.unpack1("m0")) # rubocop:disable Security/MarshalLoad -- only we write it
      rescue ArgumentError, TypeError
        [:gap, FULL]
      end

      def take(kind, content, *more)
        case kind
        when :began then @running[content] += 1
        when :ended then @running[content] -= 1
        when :rule then @headings[content] ||= more
        when :tests then add_tests(content, *more)
        when :finding then take_finding(Finding.from_h(content), *more)
        when :gap then @results.gaps.replace(@results.gaps | [content])
        when :problem then @results.problems.replace(@results.problems | [content])
        else take_knowledge(kind, content)
        end
      end

      def take_knowledge(kind, content)
        case kind
        when :remark then @results.rule_remarks.replace(@results.rule_remarks | [content])
        when :known then @waiting_rules.update(content)
        when :comments then @results.used_comments |= content
        when :rendered, :unrendered then @actions[kind][content] = true
        when :exercised then @exercised_names |= [content]
        when :defined then @defined_names |= [content]
        when :absent then @absent_names |= [content]
        end
      end

      def add_tests(counts, exercised)
        counts.each do |names, count|
          @results.tests += count
          names.each { |name| @results.add_rule(name, count, 0, *@headings[name]) }
        end
        exercised.each { |name, count| @results.add_rule(name, 0, count) }
      end

      def take_finding(finding, only_warn, paths)
        if paths
          @on_disk << [finding, only_warn, paths]
        else
          add_finding(finding, only_warn)
        end
      end

      def add_finding(finding, only_warn)
        if only_warn
          @results.add(finding)
        else
          @failing << finding
        end
      end
    end
  end
end
