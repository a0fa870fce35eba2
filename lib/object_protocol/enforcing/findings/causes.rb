# frozen_string_literal: true

class ObjectProtocol
  module Findings
    # Puts together the findings that one loop has caused, or one line that is forbidden everywhere.
    module Causes
      class << self
        # In the order of each one's first finding. Any other finding is a group by itself.
        def groups_of(findings) = findings.group_by { |one| group_key(one) }.values

        # The findings in the same order. Each fix has the associations of all that share its line.
        def with_whole_fixes(findings)
          fixable = findings.select { |one| one.fix && one.association }
          includes = fixable.group_by(&:cause).transform_values do |same|
            in_turn = same.sort_by { |one| one.association.split(".") }
            includes_for(in_turn.map { |one| one.association.split(".") })
          end
          findings.map do |one|
            whole = one.fix && includes[one.cause]
            next one if whole.nil? || whole == one.fix[:includes]

            one.with(fix: one.fix.merge(includes: whole))
          end
        end

        # The arguments of an `includes`, as in `:cover, remarks: :person`. Each path is some names.
        def includes_for(paths)
          bare, nested = parts_of(paths)
          [*bare, *nested].join(", ")
        end

        private

        def group_key(one)
          return [one.rule, one.cause, one.severity, one.origin == "test"] if one.cause
          return one.__id__ unless one.for_any_caller

          [one.with(via: nil).key, one.severity, one.origin, one.summary, one.advice]
        end

        def parts_of(paths)
          beneath = paths.reject(&:empty?).group_by(&:first).transform_values do |same|
            same.map { |path| path.drop(1) }.reject(&:empty?)
          end
          bare, nested = beneath.partition { |_, rest| rest.empty? }
          [bare.map { |name, _| ":#{name}" },
           nested.map { |name, rest| "#{name}: #{value_for(rest)}" }]
        end

        def value_for(paths)
          bare, nested = parts_of(paths)
          elements = nested.empty? ? bare : [*bare, "{ #{nested.join(", ")} }"]
          elements.one? ? elements.first : "[#{elements.join(", ")}]"
        end
      end
    end
  end
end
