# frozen_string_literal: true

class ObjectProtocol
  module Command
    # The ready-made rules that the command can run.
    module Catalog
      # `family` is the module under ObjectProtocol that has a method of the rule's name.
      # A `default` rule is on once the tests have loaded the constant that it `needs`.
      Rule = Struct.new(:name, :family, :default, :needs, :finds, keyword_init: true)

      RULES = [
        Rule.new(name: "no_side_effects_in_transactions", family: "Rails", default: true,
                 needs: "ActiveRecord",
                 finds: "A request, a job, a mail or a broadcast inside a database transaction"),
        Rule.new(name: "no_repeated_queries", family: "Rails", default: true, needs: "ActiveRecord",
                 finds: "One line that sends the same SELECT three times in a request or a job"),
        Rule.new(name: "no_writes_in_get_requests", family: "Rails", default: false,
                 needs: "ActiveRecord", finds: "An insert, an update or a delete during a GET"),
        Rule.new(name: "files_are_closed", family: "Ruby", default: true,
                 finds: "A file, a pipe, a socket or a Dir that is dropped while it is open"),
        Rule.new(name: "tempfiles_are_removed", family: "Ruby", default: true,
                 finds: "A Tempfile that is dropped with its file still there"),
        Rule.new(name: "no_changes_while_iterating", family: "Ruby", default: false,
                 finds: "A change that makes a loop over an array skip or repeat an element")
      ].freeze

      def self.names = RULES.map(&:name)
    end
  end
end
