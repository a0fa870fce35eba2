# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The queries of one request, job or call from a test. It keeps no record and no connection.
    class QueryScope
      MOST_SERIES = 10_000

      # An association, by the name and the table of the model that has it, and its own name. A
      # collection also has the `key` by which its records point at their owner.
      Association = Struct.new(:model, :table, :name, :key) do
        # The one that the query is for, or `nil`. It is slow.
        def self.of(query)
          found = query.library_objects.lazy.filter_map { |object| behind(object) }.first
          return unless found

          model = found.owner.class
          reflection = found.reflection
          has_key = reflection.collection? && !reflection.through_reflection?
          new(model.name, model.table_name, reflection.name, (reflection.foreign_key if has_key))
        end

        def self.behind(object)
          case object
          when ::ActiveRecord::Associations::Association then object
          when ::ActiveRecord::Associations::CollectionProxy, ::ActiveRecord::AssociationRelation
            object.proxy_association
          end
        end
      end

      # The queries of one shape that have come by one route.
      class Series
        attr_reader :route, :size

        # The association that its queries load. It is looked for from the second on.
        attr_reader :association

        def initialize(identity, query, route)
          @identity = identity
          @first = query
          @origin = query.origin
          @route = route
          @size = 0
          @identical = Cache.new(MOST_SERIES)
          @association = nil
          @latest_id = @latest_answer = nil
        end

        # Runs the block only the first time that it is asked about a query, and keeps its value.
        # `token` is an object that no other query has.
        def once_for(token)
          return @latest_answer if @latest_id == token.__id__

          @latest_answer = yield
          @latest_id = token.__id__
          @latest_answer
        end

        def line = @origin.line

        def table = @first.table

        def preload? = @origin.preload?

        def loads_records? = @origin.loads_records?

        # Whether it loads many records at once.
        def list? = preload? || @origin.list?

        # How many queries with this very statement and these values it has had, with this one.
        def count_identical(fingerprint)
          count = (@identical[fingerprint] || 0) + 1
          @identical[fingerprint] = count
          count
        end

        # One line may load three associations of one table, as `save` does to validate them.
        # Looking is slow, so it stops once the series is a repeat in any case. `known` has the
        # association of each line and shape that has been seen to repeat.
        def identity_of(query, min_repeats, known)
          if @size.between?(1, min_repeats - 1) && query.origin.of_association?
            found = known[[query.shape, route]] || Association.of(query)
            known[[query.shape, route]] = found if found && found == @association
            @association ||= found
            return [@identity, found&.name].hash unless found == @association
          end
          @size += 1
          @identity
        end
      end

      def initialize(number)
        @number = number
        @series = {}
      end

      def series_of(query, database)
        route = query.origin.route
        identity = [@number, database, query.shape, query.origin.preload?, *route].hash
        @series.shift if @series.size > MOST_SERIES
        @series[identity] = @series.delete(identity) || Series.new(identity, query, route)
      end

      # The series that may have loaded the records of this table, the likeliest first. That is the
      # latest list, unless they are loaded one at a time in step with the latest query.
      def sources_of(table, except:)
        loads = @series.values.select { |series| series.table == table } - except
        loads.reverse.select { |series| source?(series) }
      end

      # The series whose `includes` has caused this preload.
      def cause_of(preload)
        earlier = @series.values.take_while { |series| !series.equal?(preload) }
        earlier.reverse.find { |series| series.route == preload.route && !series.preload? }
      end

      def latest = @series.values.last

      private

      # An association within one table, such as a task's subtasks, is mostly read in the same loop.
      def source?(series)
        association = series.association
        return series.list? unless association
        return false if association.table == series.table || !series.loads_records?

        series.list? || series.size >= latest.size
      end
    end
  end
end
