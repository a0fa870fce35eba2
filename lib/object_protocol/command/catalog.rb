# frozen_string_literal: true

class ObjectProtocol
  module Command
    # The ready-made rules that the command can run. Each declares itself in its own file, which
    # needs no extension until its protocol is asked for.
    module Catalog
      # `family` is the module under ObjectProtocol that has a method of the rule's name.
      # A `default` rule is on once the tests have loaded the constant that it `needs`.
      Rule = Struct.new(:name, :title, :advice, :family, :default, :needs, :finds,
                        keyword_init: true)

      FILES = %w[
        rails/no_side_effects_in_transactions rails/no_repeated_queries rails/mails_are_delivered
        rails/no_writes_in_get_requests ruby/files_are_closed ruby/tempfiles_are_removed
        ruby/no_changes_while_iterating
      ].freeze

      RULES = FILES.map do |file|
        require_relative "../rules/#{file}"
        family, name = file.split("/").map { |part| part.split("_").map(&:capitalize).join }
        declared = ObjectProtocol.const_get(family, false).module_eval(name, __FILE__, __LINE__)
        Rule.new(**declared::RULE, family:, default: declared::DEFAULT, needs: declared::NEEDS,
                                   finds: declared::FINDS)
      end.freeze

      def self.names = RULES.map(&:name)

      def self.named(name) = RULES.find { |rule| rule.name == name }
    end
  end
end
