# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Describes one repeated query. It is made when the query is first seen to repeat. It is worded
    # when the test has ended, since the loop goes on, and may yet write or send other queries.
    class Repeat
      CHORES = {
        validating: "a validation sends it", destroying: "dependent: sends it",
        touching: "touch: sends it", storing: "Rails sends it as it stores each record"
      }.freeze

      # The reflection of the association that the query is for, or `nil`. One that has made a query
      # may never have sent it, so that query must be of its table.
      def self.association_of(native)
        reflection = native.path.last
        return reflection if reflection.nil? || native.of_association?

        tables = native.statement.tables
        reflection if reflection.collection? && tables.include?(reflection.klass.table_name)
      end

      attr_reader :native, :association, :loops

      # The {RelationLine} of the list whose records send it, or `nil`.
      attr_reader :list

      def initialize(native, stack)
        @native = native
        @association = Repeat.association_of(native)
        @loops = native.loops
        @list = RelationLine.new(native) if @association && native.list
        @requester = requester_on(stack)
        native.companions << self
      end

      # For `described_as`. `nil` if it is no finding after all.
      def to_h
        return if covered_by_a_list? || lone_record_outside_a_loop?

        shape = native.statement.shape
        subject = Queries.subject_for(native.statement.tables.first)
        note = [*happening, *@requester, *excuse&.then { "only a note, since #{_1}" }].join(", ")
        { message: native.message, subject: subject[:subject], value: shape,
          summary: "repeated #{shape}", note: (note unless note.empty?), advice: advice.to_s,
          within: native.outer_position, severity: (:note if excuse),
          details: subject[:details].merge(details) }
      end

      # The associations from its list on. Without a list, it has only the last.
      def path = @path ||= association ? native.path : []

      # For each of those: the shape of a query that has repeated for it, or `nil`.
      def shapes
        path.map do |reflection|
          found = [self, *companions].find { |one| one.association.equal?(reflection) }
          found&.native&.statement&.shape
        end
      end

      # Whether its loop also reloads each record.
      def beside_a_reload?
        companions.any? { |other| other.native.reload? && loops.include?(other.loops.first) }
      end

      # Whether the same association leads from one record to the next, to any depth.
      def recursive?
        path.each_index.any? { |index| leads_on?(index) }
      end

      private

      def advice = @advice ||= QueryAdvice.new(self)

      def companions = native.companions

      def covered_by_a_list?
        return false if native.of_list?

        companions.any? { |other| other.native.of_list? && other.native.place == native.place }
      end

      def lone_record_outside_a_loop? = native.most_at_once == 1 && loops.empty?

      def leads_on?(index)
        reflection = path[index]
        return false unless Preloading.within_one_table?(reflection)
        return true if native.recursive? && (reflection.collection? || !native.of_list?)
        return loops.empty? && reflection.klass <= reflection.active_record unless native.of_list?

        of_same_list = companions.select { |other| other.list&.cause == list.cause }
        of_same_list.any? { |other| other.path.count { |one| one.name == reflection.name } > 1 }
      end

      # Why it is only a note, or `nil`.
      def excuse
        return CHORES.fetch(native.chore) if native.chore
        return "the loop also writes for each record" if native.writes_for_each?
        return "the query cache answers it until something is written" if mostly_cached?

        "the loop is over a fixed list" if !native.of_list? && fixed_loop?
      end

      def mostly_cached?
        is_same = !native.other_values? && !native.of_list?
        is_same && native.in_request? && !native.reload? && !native.calls?("uncached")
      end

      def fixed_loop?
        loops.any? && loops.all? { |line| SourceText.fixed_loop?(RelationLine.text_at(line)) }
      end

      def details
        entry = entry_list
        { times: native.times, most_at_once: native.most_at_once,
          concerns: ("page" if native.in_request?),
          cause: entry&.cause || (loops.first || native.own_frames.first)&.to_s,
          list: entry&.to_h(size_of(entry), mended_by: advice.other_mend),
          association: (names.join(".") if list),
          fix: (advice.fix unless excuse) }.compact
      end

      def names = path.map(&:name)

      # A query that no record of a list sends may yet stand in that list's loop.
      def entry_list
        return list if list

        of_lists = companions.select { |other| other.native.of_list? }
        of_lists.find { |other| loops.include?(other.loops.first) }&.list
      end

      def size_of(entry)
        companions.select { |one| one.list&.cause == entry.cause }.map { _1.native.list_size }.max
      end

      def happening
        count = native.most_at_once
        unless native.other_values? || native.of_list?
          return "#{native.reload? ? "reloaded the same record" : "sent the very same query"} " \
                 "#{Text.times(count)}"
        end
        return unless association

        name = "#{association.active_record.name}##{association.name}"
        return "queried #{name} #{Text.times(count)}" unless native.calls?("find_target")

        "loaded #{name} once for each of #{Preloading.count(count, association.active_record)}"
      end

      # The GraphQL field or the serializer that asked, since the line may be a gem's.
      def requester_on(stack)
        return unless native.under_a_serializer?

        stack.objects.each do |object|
          names = Reflection.ancestry_of(object)
          return "for the field #{object.path}" if names.include?("GraphQL::Schema::Field")
          return "for #{names.first}" if names.any?(/(Serializer|::Entity|Blueprinter::Base)\z/)
        end
        nil
      end
    end
  end
end
