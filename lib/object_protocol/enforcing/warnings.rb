# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # The breaches of `only_warn` protocols, for one summary at the end of the run.
    #
    # They go to a file that has no name, since forked workers share that, and it costs no memory.
    module Warnings
      @file = nil
      @reported = 0

      class << self
        # Must come before the workers are forked.
        def prepare
          return if @file

          require "tempfile"
          @file = Tempfile.create("object_protocol", mode: File::APPEND)
          File.unlink(@file.path)
          @file.binmode.sync = true
        end

        # `offences` are pairs of a place and a few words.
        def add(title, test, offences)
          rows = offences.uniq(&:first).map { |offence| [title, *offence, test].map { Text.clean(_1) }.join("\t") }
          @file.write("#{rows.join("\n")}\n")
        end

        # Writes what has not been written yet, grouped by protocol and call site.
        def summarize
          return unless @file && @file.size > @reported

          text = @file.pread(@file.size - @reported, @reported).force_encoding(Encoding::UTF_8)
          @reported += text.bytesize
          rows = text.lines(chomp: true).map { |line| line.split("\t", 4) }
          sections = rows.group_by(&:first).sort.flat_map { |title, same| ["", title, *sites(same)] }
          $stderr.write("\nobject_protocol: tests broke these protocols, which only warn.\n#{sections.join("\n")}\n")
        end

        private

        def sites(rows)
          rows.group_by { |row| row[1] }.sort_by { |place, same| [-same.size, place] }.flat_map do |place, same|
            ["  #{place}", "    #{same.first[2]}, in #{Text.count(same.size, "test")}, such as #{same.map(&:last).min}"]
          end
        end
      end
    end
  end
end
