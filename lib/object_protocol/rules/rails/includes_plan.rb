# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Works out which `includes` would load an association, and on which line it belongs.
    class IncludesPlan
      DEEPEST = 4
      MOST_RIVALS = 3

      def self.plural(model) = model.to_s.demodulize.underscore.tr("_", " ").pluralize

      # The records may themselves have been loaded one at a time, or by an `includes` that stops
      # short. So it goes up to the records that were loaded as a list.
      def initialize(association, scope, query)
        @scope = scope
        @query = query
        @names = [association.name]
        @model = association.model
        @passed = [scope.latest]
        @source, *@rivals = scope.sources_of(association.table, except: @passed)
        DEEPEST.times { go_up }
      end

      def to_s
        advice = "Add includes(#{argument}) where the #{IncludesPlan.plural(@model)} are loaded"
        line = @source&.line
        return "#{advice}." unless line&.kind == :project

        assignment = Assignment.of_relation_read_at(line, @source.table, @query.stack)
        place = assignment ? "#{assignment} (they are first read at #{line})" : line.to_s
        "#{advice}: #{place}#{rivals_of(line)}"
      end

      private

      # A record does not say which query has loaded it, so any other that could have is named too.
      def rivals_of(line)
        lists = @rivals.select { |series| series.list? && !series.preload? }
        lines = lists.map(&:line).select { |one| one&.kind == :project }.map(&:to_s).uniq
        lines.delete(line.to_s)
        ", or else #{lines.first(MOST_RIVALS).join(" or ")}" unless lines.empty?
      end

      def argument
        *outer, innermost = @names
        outer.reverse.reduce(":#{innermost}") do |inside, name|
          inside.start_with?(":") ? "#{name}: #{inside}" : "#{name}: { #{inside} }"
        end
      end

      def go_up
        return if @source.nil? || (@source.list? && !@source.preload?)

        link = @source.preload? ? preloaded_link : @source.association
        return if link.nil? || link.table == @source.table

        @passed << @source
        @names.unshift(link.name)
        @model = link.model
        @source, *@rivals = sources_above(link)
      end

      def sources_above(link)
        return [@scope.cause_of(@source)] if @source.preload?

        @scope.sources_of(link.table, except: @passed)
      end

      # The association by which an `includes` has reached the records, if only one could have.
      def preloaded_link
        table = @scope.cause_of(@source)&.table
        links = models_of(table).flat_map do |model|
          fitting = model.reflect_on_all_associations.select do |reflection|
            reflection.class_name.demodulize == @model.demodulize
          end
          fitting.map do |reflection|
            QueryScope::Association.new(model.name, table, reflection.name)
          end
        end
        links.first if links.map(&:name).uniq.one?
      end

      def models_of(table)
        ::ActiveRecord::Base.descendants.select do |model|
          model.name && !model.abstract_class? && model.table_name == table
        end
      end
    end
  end
end
