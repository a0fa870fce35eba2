# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # A scratch file to which every process of a run appends what it finds, as it finds it. So a
    # worker that crashes loses nothing, and none needs memory for its findings.
    #
    # Each record is written by one call, which the system keeps apart from those of others.
    class Journal
      HEADER = 4

      # One that only this process and those that it forks can reach.
      def self.unnamed
        require "tempfile"
        file = Tempfile.create("object_protocol", mode: File::APPEND)
        File.unlink(file.path)
        new(file)
      end

      def self.at(path) = new(File.open(path, File::RDWR | File::APPEND))

      # The names that participants are bound by, and that some process has seen defined.
      attr_reader :defined_names

      def initialize(file)
        @file = file.binmode
        @file.sync = true
        @offset = 0
        @defined_names = []
      end

      # `kind` is `:began` or `:ended` with a process id, `:test` with the names of its rules,
      # `:finding` with its fields, `:problem` with a sentence, or `:defined` with a name.
      def write(kind, content)
        record = Marshal.dump([kind, content])
        @file.write([record.bytesize].pack("N") + record)
      end

      # What has been written since the last reading.
      def read
        results = Results.new
        running = {}
        each_record { |kind, content| take(kind, content, results, running) }
        results.gaps << "a process stopped before its tests had ended." unless running.empty?
        results
      end

      def close = @file.close

      private

      def take(kind, content, results, running)
        case kind
        when :began then running[content] = true
        when :ended then running.delete(content)
        when :finding then results.add(Finding.from_h(content))
        when :problem then results.problems.replace(results.problems | [content])
        when :defined then @defined_names |= [content]
        when :test
          results.tests += 1
          content.each { |rule| results.rules[rule] += 1 }
        end
      end

      # A process that was killed may have left half a record at the end.
      def each_record
        size = @file.size
        while @offset + HEADER <= size
          length = @file.pread(HEADER, @offset).unpack1("N")
          break if @offset + HEADER + length > size

          record = @file.pread(length, @offset + HEADER)
          @offset += HEADER + length
          yield Marshal.load(record) # rubocop:disable Security/MarshalLoad -- only we write it
        end
      end
    end
  end
end
