# frozen_string_literal: true

# The command loads this without the extension, so it needs nothing that uses that.
require_relative "../errors"
require_relative "../support/paths"
require_relative "../support/text"

class ObjectProtocol
  autoload :Finding, Paths.expand("../finding", __dir__) unless const_defined?(:Finding, false)

  # What is done with findings once they have been made: merging, excusing, storing and printing.
  module Findings
    class BadFile < Error; end

    # A process that only writes the command's journal needs none of these, and the command few.
    ON_DEMAND = {
      Coverage: "coverage", Entry: "entry", Excuses: "excuses", LoopEntry: "loop_entry",
      Moves: "moves", Shelves: "shelves", Sources: "sources", TextFile: "text_file",
      TextReport: "text_report", Todo: "todo", TodoEntry: "todo_entry", TodoReader: "todo_reader",
      TodoUpdate: "todo_update"
    }.freeze

    ON_DEMAND.each { |name, file| autoload name, "#{__dir__}/findings/#{file}" }

    def self.load_all = ON_DEMAND.each_value { |file| require_relative "findings/#{file}" }
  end

  private_constant :Findings
end

%w[causes results journal].each { |name| require_relative "findings/#{name}" }
