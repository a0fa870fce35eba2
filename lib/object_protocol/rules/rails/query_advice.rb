# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Says how to mend one repeated query, while that is being sent.
    class QueryAdvice
      CALCULATION = /\ASELECT (SUM|AVG|MIN|MAX)\(/i
      CALCULATIONS = { "SUM" => "sum", "AVG" => "average", "MIN" => "minimum",
                       "MAX" => "maximum" }.freeze
      # A loaded association answers these without a query.
      ANSWERED_WHEN_LOADED = %w[load_target size empty? any? first last take pluck ids
                                ids_reader].freeze

      RELOADING = "Each record is read again. Load them all afresh in one query, with " \
                  "where(id: ids), and add lock to that if they must be locked."

      UNIQUENESS = "A uniqueness validation asks once for each record. To save many, check them " \
                   "with one query or leave it to a unique index, and use insert_all."
      DESTROYING = "dependent: loads these for each record that is destroyed. Preload them with " \
                   "includes before destroying, or if no callback is needed, let a foreign key " \
                   "cascade."

      def initialize(query, scope)
        @query = query
        @origin = query.origin
        @scope = scope
        @association = QueryScope::Association.of(query)
      end

      # The `note` and the `advice`, as far as they are known.
      def to_h
        note = [happening, requester].compact.join(", ")
        { note: (note unless note.empty?), advice: }
      end

      private

      def happening
        return unless @association

        name = "#{@association.model}##{@association.name}"
        return "queried #{name} %{count} times" unless served_by_includes?

        "loaded #{name} once for each of %{count} #{plural(@association.model)}"
      end

      # The GraphQL field or the serializer that asked, since the line may be a gem's.
      def requester
        return unless @origin.under_a_serializer?

        @query.stack.objects.each do |object|
          names = Ancestry.names_of(object)
          return "for the field #{object.path}" if names.include?("GraphQL::Schema::Field")
          return "for #{names.first}" if names.any?(/(Serializer|::Entity|Blueprinter::Base)\z/)
        end
        nil
      end

      def advice = advice_for_cause || advice_for_association || advice_for_shape

      def advice_for_cause
        return RELOADING if @origin.reload? || @origin.calls?("lock!")
        return UNIQUENESS if @origin.of_uniqueness?

        DESTROYING if @origin.calls?("handle_dependency")
      end

      def advice_for_association
        return unless @association
        return tree_advice if @association.table == @query.table && @origin.recursive?
        return unless served_by_includes?
        return validating_advice if @origin.calls?("valid?")

        IncludesPlan.new(@association, @scope, @query).to_s
      end

      def advice_for_shape
        case @query.shape
        when /\ASELECT COUNT\(/i then count_advice
        when /\ASELECT \? AS one\b/i then exists_advice
        when CALCULATION then calculation_advice(CALCULATIONS.fetch(Regexp.last_match(1).upcase))
        else @association && !@origin.find? ? narrowed_advice : finder_advice
        end
      end

      # `where`, `count` and `find` ask the database even if the association is loaded.
      def served_by_includes?
        outermost = @query.library_objects.reverse.find do |one|
          QueryScope::Association.behind(one)
        end
        return false if ::ActiveRecord::AssociationRelation === outermost
        return false if @origin.reload? || @origin.find?

        ANSWERED_WHEN_LOADED.any? { |name| @origin.calls?(name) }
      end

      def validating_advice
        "Validating loads it. Give each record its #{@association.name} itself, and not only the " \
          "id. If the records were loaded, add includes(:#{@association.name}) there."
      end

      def count_advice
        grouped = "Count them all in one query, with group(#{key}).count, and look each up there."
        return grouped unless @association

        "#{grouped} Or use size and a counter_cache: count always asks the database."
      end

      def exists_advice
        once = "Ask once for all, with where(#{key_name}: values).pluck(#{key}), and look each " \
               "up there."
        return once unless @association

        "#{once} Or use any? and includes(:#{@association.name}): exists? always asks the database."
      end

      def calculation_advice(method)
        "Work them all out in one query, with group(#{key}).#{method}(...), and look each up there."
      end

      def narrowed_advice
        name = @association.name
        "This adds to the query of #{name}, so includes(:#{name}) alone cannot serve it. Include " \
          "it and do the rest in Ruby, or include an association that has these conditions."
      end

      def finder_advice
        column = Sql.compared_column(@query.shape, except: @association&.key)
        return unless @origin.loads_records? && column

        lookup = @query.shape.match?(/\bLIMIT\b/i) ? "index_by" : "group_by"
        "Load them all before the loop, with where(#{column}: values).#{lookup}(&:#{column}), " \
          "and look each up there."
      end

      def tree_advice
        "It walks a tree, which includes can load only to a fixed depth. Load all its records in " \
          "one query, and use group_by(&#{key}) or index_by to go from one to the next."
      end

      def key_name
        @association&.key || Sql.compared_column(@query.shape) || "the_column_that_varies"
      end

      def key = ":#{key_name}"

      def plural(model) = IncludesPlan.plural(model)
    end
  end
end
