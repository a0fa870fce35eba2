# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Says how to mend one repeated query. No advice is better than wrong advice, so it names an
    # `includes`, a line or a column only where it is sure.
    class QueryAdvice
      CALCULATION = /\ASELECT (SUM|AVG|MIN|MAX)\(/i
      CALCULATIONS = { "SUM" => "sum", "AVG" => "average", "MIN" => "minimum",
                       "MAX" => "maximum" }.freeze
      COMPARED_COLUMN = /(\w+)["`]? = \?/
      PLAIN_PLUCK = /\.(?:ids\b|pluck\((?::\w+(?:, )?)+\))/
      PAGING = /\b(?:LIMIT|OFFSET) \?/i

      IN_ONE_QUERY = "Send one query for all of them before the loop, and look each up in its " \
                     "result."
      RELOADING = "Each record is read again. Load them all afresh in one query, with " \
                  "where(id: ids), and add lock to that if they must be locked."
      SAME_RECORD = "Reload it once, and only where something else may have changed it."
      AFTER_RELOADING = "A reload throws away what was preloaded. Load the list afresh in one " \
                        "query, with its associations, and do not reload each record."
      SAME_QUERY = "Send it once before the loop, and keep its result."
      UNIQUENESS = "A uniqueness validation asks once for each record. To save many, check them " \
                   "with one query or leave it to a unique index, and use insert_all."
      DESTROYING = "dependent: loads these for each record that is destroyed. Preload them " \
                   "before destroying, or if no callback is needed, let a foreign key cascade."
      STORING = "Rails sends it for each record that it stores. If there can be many, store them " \
                "in a job."
      CHORES = { destroying: DESTROYING, storing: STORING }.freeze

      def initialize(repeat)
        @repeat = repeat
        @query = repeat.native
        @shape = @query.statement.shape
        @association = repeat.association
        @list = repeat.list
      end

      def to_s = for_cause || for_association || for_shape || IN_ONE_QUERY

      # A finding's `fix`, with only its own path, or `nil`.
      def fix
        return unless loadable_at_once? && other_mend.nil?

        { path: @list.at_hand.path, line: @list.at_hand.line, includes: argument }
      end

      # What loads the path if there is no `fix`: "preload" where an `includes` would be joined, and
      # "Preloader" where no line has the relation. Otherwise `nil`.
      def other_mend
        return unless loadable_at_once?
        return "Preloader" unless @list.at_hand

        "preload" if would_join?
      end

      private

      def loadable_at_once?
        @query.of_list? && for_cause.nil? && preloadable? && attachments_scope.nil?
      end

      # For the blobs of one record's `has_many_attached`. That is an Array while new files await a
      # save, so an `includes` on it could raise.
      def attachments_scope
        reflection = @list&.native&.reflection
        return unless reflection && @repeat.path.map(&:name) == %i[blob]

        scope = "with_attached_#{reflection.name.to_s.delete_suffix("_attachments")}"
        scope if reflection.active_record.respond_to?(scope)
      end

      def for_attachments
        owner = Preloading.noun(1, @list.native.reflection.active_record)
        "Add #{attachments_scope} where the #{owner} is loaded."
      end

      def would_join? = @list.native.would_join?(@repeat.path.first.name.to_s)

      def for_cause
        is_same = !@query.other_values? && !@query.of_list?
        return is_same ? SAME_RECORD : RELOADING if @query.reload? || @query.calls?("lock!")
        return UNIQUENESS if @query.of_uniqueness?
        return CHORES.fetch(@query.chore) if CHORES.key?(@query.chore)
        return AFTER_RELOADING if @query.of_list? && after_a_reload?

        SAME_QUERY if is_same && !@query.writes_for_each? && @association.nil?
      end

      def after_a_reload? = line_text.match?(/\.reload(?:_\w+)?\b/) || @repeat.beside_a_reload?

      def for_association
        return unless @association
        return for_tree if @repeat.recursive?
        return unless @query.answered_when_loaded?
        return "#{obstacle}. #{IN_ONE_QUERY}" if obstacle
        return for_question unless plain_question?
        return for_attachments if attachments_scope

        @query.of_list? ? for_list : for_lone_records
      end

      def preloadable? = !@repeat.recursive? && obstacle.nil? && plain_question?

      def obstacle = Preloading.obstacle(@list&.model, @repeat.path, @query.bounds, @repeat.shapes)

      def argument = Preloading.argument(@repeat.path)

      # A loaded association answers `first` by its own order, and `pluck` only for its columns.
      def plain_question?
        return true if @query.calls?("find_target")
        return line_text.match?(PLAIN_PLUCK) if plucks?
        return true unless %w[first last take].any? { |name| @query.calls?(name) }

        !@association.scope.nil? && @shape.match?(/\bORDER BY (?!\S+id["`]? (?:ASC|DESC) LIMIT)/i)
      end

      def plucks? = @query.calls?("pluck") && !@query.calls?("ids_reader")

      def line_text = @query.own_frames.first&.then { RelationLine.text_at(_1) }.to_s

      def for_question
        name = @association.name
        return "Preload #{name}, and take the values from its records in Ruby." if plucks?

        "Preload #{name}, and give it an order if it has none. Or make a has_one of the one " \
          "record, and preload that."
      end

      def for_list
        records = Preloading.noun(2, @list.model)
        place = "#{@list}#{" (they are first read at #{@list.first_read})" if @list.first_read}"
        if fix
          "Add includes(#{argument}) where the #{records} are loaded: #{place}"
        elsif @list.at_hand
          "Add preload(#{argument}) where the #{records} are loaded: #{place}. An includes would " \
            "be joined there, which can change the rows."
        else
          "Preload #{argument} for the #{records} of #{@list}. No line has their relation at " \
            "hand, so use ActiveRecord::Associations::Preloader."
        end
      end

      def for_lone_records
        name = @association.name
        if @query.chore == :validating
          return "Validating loads it. Give each record its #{name} itself, and not only the id."
        end

        "Load the #{Preloading.noun(2, @association.active_record)} as one list, and preload " \
          "#{name} for that."
      end

      def for_tree
        "It walks a tree, which can be preloaded only to a fixed depth. Load all its records in " \
          "one query, and use group_by or index_by to go from one to the next."
      end

      def for_shape
        case @shape
        when /\ASELECT COUNT\(/i then for_count
        when /\ASELECT \? AS one\b/i then for_existence
        when CALCULATION then grouped("#{CALCULATIONS.fetch(Regexp.last_match(1).upcase)}(...)")
        else @association && !@query.find? ? for_narrowed : for_finder
        end
      end

      def grouped(calculation)
        how = key ? "with group(:#{key}).#{calculation}" : "by what changes from one to the next"
        "Work them all out in one grouped query, #{how}, and look each up there." \
          "#{" Keep its other conditions." if other_conditions?}"
      end

      def other_conditions? = @shape.partition(/\bWHERE\b/i).last.match?(/\b(?:AND|OR)\b/i)

      # A counter cache counts the whole association, and no part of it.
      def for_count
        is_whole = @association && @query.of_association? && @association.scope.nil? && key
        "#{grouped("count")}#{" Or use size and a counter_cache." if is_whole}"
      end

      def for_existence
        return grouped("count") if @association || key.nil?

        "Ask once for all, with where(#{key}: values).pluck(:#{key}), and look each up there."
      end

      def for_narrowed
        name = @association.name
        "This adds to the query of #{name}, so includes(:#{name}) alone cannot serve it. Preload " \
          "it and do the rest in Ruby, or preload an association that has these conditions."
      end

      def for_finder
        column = varying_column(except: foreign_key)
        return unless @query.loads_records? && column
        # Any other value may be found in the association of more than one record.
        return for_narrowed if @association && column != @association.klass.primary_key

        lookup = @query.find? ? "index_by" : "group_by"
        return if lookup == "group_by" && @shape.match?(PAGING)

        "Load them all before the loop, with where(#{column}: values).#{lookup}(&:#{column}), " \
          "and look each up there."
      end

      # The column that tells one query of the loop from the next, or `nil` if that is not sure.
      def key = @association ? foreign_key : varying_column

      def foreign_key
        return unless @association&.collection? && !@association.through_reflection?

        @association.foreign_key if String === @association.foreign_key
      end

      # It must have the only value of the query, but for the type of a subclass beside a key.
      def varying_column(except: nil)
        conditions = @shape.partition(/\bWHERE\b/i).last.gsub(PAGING, "")
        columns = conditions.scan(COMPARED_COLUMN).flatten
        others = columns - [except, "type"]
        return unless others.size == 1 && columns.size == conditions.count("?")

        others.first if !columns.include?("type") || others.first.match?(/(?:\A|_)id\z/)
      end
    end
  end
end
