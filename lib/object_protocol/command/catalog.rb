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
                 finds: "An HTTP request, a job or a mail inside a database transaction")
      ].freeze

      def self.names = RULES.map(&:name)
    end
  end
end
